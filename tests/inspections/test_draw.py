import re

import pytest
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.urls import reverse

from accounts import audit
from inspections.actions import Action
from inspections.draws import packs_of, shown_part
from inspections.models import Inspection
from inspections.records import evaluation_of
from inspections.services.drafts import change_inspection
from inspections.services.replacements import replace_pack
from inspections.services.review import amend
from tests.inspections.making import enter, equipped, fresh, signed, started, weighed
from tests.support.people import client_of

COFFEE = "mean-too-low"


def change(inspection, by, **fields):
    change_inspection(inspection=inspection, by=by, reason="Corrected", **fields)
    return fresh(inspection)


def refusal(inspection, by, **fields):
    with pytest.raises(ValidationError) as refused:
        change(inspection, by, **fields)
    return refused.value.code


def printed(inspection):
    details = evaluation_of(fresh(inspection)).record.details
    return render_to_string("report/readings.html", {"details": details})


@pytest.mark.parametrize("size", [50, 400])
def test_a_screening_does_not_become_a_reference_test_after_weighing(inspector, size):
    screening = weighed(inspector, "screening")

    assert (
        refusal(screening, inspector, test="non-destructive", batch_size=size) == "packs-not-drawn"
    )


def test_a_screening_becomes_a_reference_test_before_weighing(inspector):
    screening = started(inspector, "screening")

    changed = change(screening, inspector, test="non-destructive", batch_size=400)

    assert len(changed.draw["first"]) == 30


def test_single_packs_need_no_draw_and_are_no_way_to_a_reference_test(inspector):
    single = change(
        weighed(inspector, "screening", rules="gb-2006"), inspector, test="single-packs"
    )

    assert "Reason: Corrected" in evaluation_of(single).record.cautions[0]
    assert refusal(single, inspector, test="non-destructive", batch_size=400) == "packs-not-drawn"


def test_an_amendment_does_not_make_a_reference_test_of_a_screening(inspector, supervisor):
    report = signed(inspector, supervisor, "screening")
    amendment = amend(inspection=report, by=inspector, reason="To prosecute")

    assert (
        refusal(amendment, inspector, test="non-destructive", batch_size=400) == "packs-not-drawn"
    )


@pytest.mark.parametrize("packs", [0, 3])
@pytest.mark.parametrize("detour", [{"test": "screening"}, {"batch_size": 50}])
def test_packs_weighed_while_there_was_no_draw_never_join_a_sample(inspector, packs, detour):
    inspection = change(weighed(inspector, COFFEE, packs, batch_size=300), inspector, **detour)
    enter(inspection, inspector, "gross", "257.08")

    back = {"test": "non-destructive", "batch_size": 300}
    assert refusal(inspection, inspector, **back) == "packs-not-drawn"


@pytest.mark.parametrize("packs", [0, 3])
@pytest.mark.parametrize(
    "detour",
    [
        {"test": "screening"},
        {"test": "destructive"},
        {"batch_size": 100},
        {"batch_size": 50},
        {"batch_size": 900},
        {"end_of_line": True},
    ],
)
def test_a_change_and_its_undoing_give_the_same_draw(inspector, packs, detour):
    inspection = weighed(inspector, COFFEE, packs, batch_size=300)
    back = inspection.values_of(detour)

    away = change(inspection, inspector, **detour)
    assert shown_part(change(inspection, inspector, **back).draw) == inspection.draw
    assert shown_part(change(inspection, inspector, **detour).draw) == shown_part(away.draw)


@pytest.mark.parametrize("packs", [0, 3])
def test_correcting_the_batch_size_keeps_the_draw(inspector, packs):
    inspection = weighed(inspector, COFFEE, packs, batch_size=300)

    changed = change(inspection, inspector, batch_size=301)

    assert shown_part(changed.draw) == inspection.draw
    assert "The draw was made among 300 packs" in printed(changed)


def test_only_numbers_beyond_a_smaller_batch_give_way(inspector):
    inspection = started(inspector, COFFEE, batch_size=500)

    packs = packs_of(change(inspection, inspector, batch_size=100).draw)

    assert (len(set(packs)), max(packs) <= 100) == (60, True)
    pairs = zip(packs_of(inspection.draw), packs, strict=True)
    assert all(old == new for old, new in pairs if old <= 100)


def test_a_measured_pack_keeps_its_number_beyond_a_smaller_batch(inspector):
    inspection = weighed(inspector, COFFEE, 25, batch_size=500)

    packs = packs_of(change(inspection, inspector, batch_size=100).draw)

    assert (packs[:25], max(packs[25:]) <= 100) == (inspection.draw["first"][:25], True)


def test_a_larger_plan_keeps_the_weighed_packs_and_the_others_drawn(inspector):
    inspection = weighed(inspector, COFFEE, 10, batch_size=500)

    draw = change(inspection, inspector, batch_size=501).draw

    assert draw["first"][:10] == inspection.draw["first"][:10]
    assert set(inspection.draw["first"]) < set(draw["first"])
    assert (len(draw["first"]), len(set(packs_of(draw)))) == (50, 100)


def test_a_dropped_pack_gets_a_drawn_replacement_in_its_position(inspector):
    inspection, client = equipped(inspector, "large-batch-class-iii"), client_of(inspector)
    position, before = inspection.draw["mean_sample"][0], packs_of(inspection.draw)
    url = reverse("replace-pack", args=[inspection.pk])
    typed = {"pack": before[position - 1], "reason": "It fell and burst"}

    assert "reason" in client.post(url, typed | {"reason": " "}).context["form"].errors
    page = client.post(url, typed, follow=True).text
    assert "replaced meanwhile" in client.post(url, typed).text

    draw = fresh(inspection).draw
    [new] = set(packs_of(draw)) - set(before)
    assert (draw["first"][position - 1], draw["mean_sample"][0]) == (new, position)
    assert f"take number {new} of the batch" in page
    assert audit.history(inspection, Action.PACK_REPLACED).get().reason == typed["reason"]
    assert f"{new} was drawn in place of {typed['pack']}. Reason: It fell" in printed(inspection)


def test_a_measured_pack_is_not_replaced(inspector):
    inspection = weighed(inspector, COFFEE, 3, batch_size=300)

    with pytest.raises(ValidationError, match="its reading stands"):
        replace_pack(
            inspection=inspection, by=inspector, pack=inspection.draw["first"][2], reason="x"
        )


def test_a_lost_pack_is_never_drawn_again(inspector):
    inspection, drawn = started(inspector, COFFEE, batch_size=100), set()
    pack = inspection.draw["first"][0]
    for _ in range(40):
        pack = replace_pack(inspection=inspection, by=inspector, pack=pack, reason="Burst")
        drawn.add(pack)

    assert drawn | set(packs_of(inspection.draw)) == set(range(1, 101))
    with pytest.raises(ValidationError, match="no pack left"):
        replace_pack(inspection=inspection, by=inspector, pack=pack, reason="Burst")


def test_at_the_end_of_the_line_the_draw_is_by_time(inspector):
    inspection = weighed(inspector, COFFEE, 0, batch_size=300, end_of_line=True)
    first = inspection.draw["first"]
    new = replace_pack(inspection=inspection, by=inspector, pack=first[0], reason="Burst")

    changed = change(inspection, inspector, batch_size=200)

    page = client_of(inspector).get(reverse("inspection-weighing", args=[inspection.pk])).text
    assert (first == sorted(first), changed.draw["first"]) == (True, [new, *first[1:]])
    assert all(re.fullmatch(r"[0-5]\d:[0-5]\d", time) for time in packs_of(changed.draw))
    assert "Start a clock" in page
    assert f"<span>{first[1]}</span>" in page
    assert ", ".join(first[1:]) in printed(changed)


def test_a_draft_of_the_first_release_keeps_its_numbers_at_the_end_of_the_line(inspector):
    inspection = started(inspector, COFFEE, batch_size=300)
    Inspection.objects.filter(pk=inspection.pk).update(end_of_line=True)

    changed = change(inspection, inspector, batch_size=301, end_of_line=True)

    assert shown_part(changed.draw) == inspection.draw

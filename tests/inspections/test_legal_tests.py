"""What edition 2 asks of a legal test, through the pages."""

from decimal import Decimal

from tests.inspections.bench_work import Work
from tests.inspections.making import hand_in


def test_a_german_test_is_led_to_its_legal_number_of_tares(inspector):
    work = Work(inspector, tares=["12.00"] * 2, rules="de-fpackv", site="filling")
    work.imports("gross", ["514.00"] * 50)

    assert work.evaluation.verdict == "incomplete"
    assert "average of 10 empty packs here (Anlage 3 Nr. 5 b). Still to weigh: 8" in work.page(
        "result"
    )
    work.imports("tare", ["12.00"] * 8)
    assert work.evaluation.verdict == "accepted"


def test_packs_that_needed_no_opening_get_no_verdict(inspector):
    work = Work(inspector, test="destructive", why_opened="Quicker")

    assert "no pack needs opening" in work.page("tare")
    work.imports("gross", ["506.00", "514.00"] * 10)
    assert work.evaluation.verdict == "invalid"


def test_a_single_pack_beyond_the_limit_is_unlawful(inspector):
    work = Work(inspector, rules="gb-2006", test="single-packs", batch_size=None, e_mark=False)

    assert work.types("482", revision=0)["status"] == "saved"
    assert work.evaluation.verdict == "lawful"
    work.types("481", confirmed="481")

    submitted = hand_in(work.inspection, inspector)
    assert (submitted.verdict, submitted.below_twice_tne) == ("unlawful", 1)
    assert 'class="verdict tone-bad"' in work.page("result")
    assert [each.code for each in work.evaluation.criteria] == ["absolute-limit", "uncertainty"]


def test_a_forbidden_e_mark_is_never_under_a_green_banner(inspector):
    scale = {
        "status": "calibrated",
        "k": "2",
        "intervals": [{"max": "30000", "d": "1", "a": "2", "b": "0"}],
    }
    work = Work(inspector, balance=scale, rules="gb-2006", nominal=Decimal(15000), e_mark=True)
    work.imports("gross", ["15032", "15072"] * 15)

    submitted = hand_in(work.inspection, inspector)

    assert (submitted.verdict, submitted.label_breach) == ("accepted", True)
    assert 'class="verdict tone-caution"' in work.page("result")
    assert "There is a breach besides." in work.page("result")

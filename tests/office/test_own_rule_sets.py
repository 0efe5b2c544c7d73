"""An admin loads, corrects and withdraws the department's own rule sets."""

import base64
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, connection, transaction

from accounts import audit
from accounts.models import AuditEntry, Department, StoredFile
from budgets import rule_sets
from budgets.models import OwnRuleSet
from inspections.integrity import faults
from inspections.records import evaluation_of
from inspections.services.review import abandon
from office.own_rule_sets import load_rule_set, withdraw_rule_set
from tests.budgets.test_rules_page import words
from tests.inspections import making
from tests.support.people import client_of
from tests.support.rule_files import rule_file

KEY, PAGE = "own:xx-order", "/department/rules/"
STRICTER = ('"15"', '"14"')


def dated(day, *changes):
    return rule_file(("2020-01-01", day), ("text of 2020", f"text of {day[:4]}"), *changes)


@pytest.fixture
def text(admin):
    return load_rule_set(by=admin, content=rule_file())


def upload(user, content):
    return client_of(user).post(
        PAGE, {"file": SimpleUploadedFile("law.toml", content)}, follow=True
    )


def confirm(user, content, **more):
    data = {"content": base64.b64encode(content).decode(), **more}
    return client_of(user).post(PAGE, data, follow=True)


def code_of(service, **arguments):
    with pytest.raises(ValidationError) as refusal:
        service(**arguments)
    return refusal.value.code


def test_mistakes_are_listed_by_place_and_nothing_is_saved(admin):
    faulty = rule_file(("n = 20", "n = 0"), ("binds", "bnds"))
    for page in (words(upload(admin, faulty)), words(confirm(admin, faulty))):
        assert "double_limit.bnds: This field is unknown." in page
        assert "tests[3].plans[1].samples[1].n: This number must be at least 1." in page
    assert "larger than 100 kB" in words(upload(admin, b"#\n" * 60_000))
    assert "The file is empty" in words(client_of(admin).post(PAGE, {"content": "ü!"}))
    assert not any(model.objects.exists() for model in (OwnRuleSet, StoredFile, AuditEntry))


def test_a_sound_file_is_previewed_and_saved_once_on_confirming(admin):
    content = rule_file(('"0.640"', '"0.460"')).decode().encode("utf-16")
    preview = words(upload(admin, content))
    assert "The factor 0.460 is far from t/√n" in preview
    assert "100 – 500 30 1 3 30 4 5 30 0.503 0.344" in preview
    assert "Chance that the mean passes" in preview
    assert not OwnRuleSet.objects.exists()

    assert "In force" in words(confirm(admin, content))
    assert "This text is loaded already" in words(confirm(admin, content))

    text, client = OwnRuleSet.objects.get(), client_of(admin)
    assert [entry.action for entry in audit.history(text)] == ["rule-set.loaded"]
    assert "Rule set loaded" in client.get("/department/trail/", follow=True).text
    assert client.get(f"{PAGE}{text.pk}/file.toml").content == content
    assert client.get(f"/rules/file.toml?set={KEY}").content == content
    assert "The department wrote this rule set" in client.get(f"/rules/?set={KEY}").text


def test_only_an_admin_loads_and_withdraws(text, supervisor):
    with pytest.raises(PermissionDenied):
        load_rule_set(by=supervisor, content=dated("2021-01-01"))
    with pytest.raises(PermissionDenied):
        withdraw_rule_set(text=text, by=supervisor, reason="Wrong")


def test_a_file_cannot_take_the_place_of_a_bundled_rule_set(admin):
    load_rule_set(by=admin, content=rule_file(("xx-order", "eu-76-211")))
    names = dict(rule_sets.choices())
    assert names["eu-76-211"] == "Directive 76/211/EEC"
    assert names["own:eu-76-211"].startswith("The department's own rule set: ")


def test_the_day_of_measurement_picks_among_dated_texts(text, admin):
    load_rule_set(by=admin, content=dated("2022-06-01", STRICTER))
    load_rule_set(by=admin, content=dated("2999-01-01", ('"15"', '"13"')))
    days = (date(2022, 5, 31), date(2022, 6, 1), date(2999, 1, 1))
    assert [rule_sets.rules_on(KEY, day).limits(Decimal(1000)).tne for day in days] == [15, 14, 13]

    def shown(query):
        return words(client_of(admin).get(f"/rules/?set={KEY}{query}"))

    assert "500 – 1000 – 14" in shown("")
    assert all(part in shown("&from=2020-01-01") for part in ("1000 – 15", "An earlier text"))
    assert "Not yet in force" in shown("&from=2999-01-01")


def test_a_text_that_reaches_back_needs_a_reason_and_changes_only_open_work(text, admin, inspector):
    waiting = making.submitted(inspector, rules=KEY)
    draft = making.weighed(inspector, rules=KEY)
    later = dated("2022-06-01", STRICTER)

    preview = words(upload(admin, later))
    assert f"unless they are returned or amended: {waiting}" in preview
    assert f"from now on: {draft}" in preview
    assert "Give a reason" in words(confirm(admin, later, reason=" "))
    assert OwnRuleSet.objects.count() == 1

    confirm(admin, later, reason="Amendment of 2022, entered late")
    assert [evaluation_of(each).limits.tne for each in (waiting, draft)] == [15, 14]
    assert AuditEntry.objects.latest("number").reason == "Amendment of 2022, entered late"


@pytest.mark.parametrize("day", ["2019-01-01", "2999-01-01"])
def test_a_text_for_other_days_than_the_work_needs_no_reason(text, admin, inspector, day):
    making.started(inspector, rules=KEY)
    assert load_rule_set(by=admin, content=dated(day))


def test_a_correction_replaces_the_default_while_it_is_in_use(text, admin, inspector):
    Department.objects.update(rules=KEY)
    draft, mended = making.weighed(inspector, rules=KEY), rule_file(STRICTER)
    assert code_of(load_rule_set, by=admin, content=mended) == "rules-reach-back"

    load_rule_set(by=admin, content=mended, reason="Mistyped")

    assert evaluation_of(draft).limits.tne == 14
    assert "by Example admin: Mistyped" in words(client_of(admin).get(PAGE))
    assert list(faults()) == []


def test_a_text_stays_while_it_is_the_default_or_unsigned_work_needs_it(text, admin, inspector):
    client, url = client_of(admin), f"{PAGE}{text.pk}/withdraw/"
    withdrawal = {"text": text, "by": admin, "reason": "Repealed"}
    draft = making.started(inspector, rules=KEY)
    load_rule_set(by=admin, content=dated("2999-01-01"))
    Department.objects.update(rules=KEY)
    assert code_of(withdraw_rule_set, **withdrawal) == "rules-are-default"
    assert "First choose another default" in client.post(url, {"reason": "Repealed"}).text

    Department.objects.update(rules="eu-76-211")
    assert code_of(withdraw_rule_set, **withdrawal) == "rules-in-use"
    assert f"Not yet signed: {draft}" in words(client.get(url))

    abandon(inspection=draft, by=inspector, reason="Wrong law")
    assert code_of(withdraw_rule_set, **withdrawal | {"reason": " "}) == "reason-missing"
    assert client.post(url, {"reason": "Repealed"}).url == PAGE
    assert code_of(withdraw_rule_set, **withdrawal) == "rules-withdrawn"


def test_an_earlier_text_holds_again_when_a_later_one_is_withdrawn(text, admin, inspector):
    Department.objects.update(rules=KEY)
    later = load_rule_set(by=admin, content=dated("2022-06-01", STRICTER))
    draft = making.weighed(inspector, rules=KEY)
    assert "will take its place" in client_of(admin).get(f"{PAGE}{later.pk}/withdraw/").text

    withdraw_rule_set(text=later, by=admin, reason="Never came into force")

    assert evaluation_of(draft).limits.tne == 15


@pytest.mark.parametrize(
    "sql", ["DELETE FROM budgets_ownruleset", "UPDATE budgets_ownruleset SET content = '{}'"]
)
def test_the_database_refuses_to_change_a_text(text, sql):
    with pytest.raises(DatabaseError, match="never changed"), transaction.atomic():
        connection.cursor().execute(sql)


@pytest.fixture
def unguarded(text):
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL session_replication_role = replica")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
            for (name,) in cursor.fetchall():
                cursor.execute(f"DROP TRIGGER {name}")
        yield cursor
    transaction.set_rollback(True)


@pytest.mark.parametrize(
    ("sql", "fault"),
    [
        ("UPDATE budgets_ownruleset SET content = replace(content, '0.640', '0.064')", "not the"),
        ("UPDATE budgets_ownruleset SET valid_from = '2021-01-01'", "not the text"),
        ("UPDATE budgets_ownruleset SET withdrawn_at = loaded_at", "outside the trail"),
        ("DELETE FROM budgets_ownruleset", "“xx-order, 2020-01-01” was deleted."),
        ("DELETE FROM accounts_storedfile", "not the text"),
        ("DELETE FROM accounts_auditentry", "not the text"),
    ],
)
def test_the_audit_finds_a_text_that_was_changed_past_the_triggers(unguarded, sql, fault):
    assert list(faults()) == []
    unguarded.execute(sql)
    [found] = map(str, faults())
    assert found.startswith("Rule sets: ")
    assert fault in found

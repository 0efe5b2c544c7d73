from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction
from django.template import Context, Template
from django.utils import translation
from django.utils.html import strip_tags

from accounts import audit
from accounts.models import AuditEntry
from tests.support.people import client_of


def html_of(subject):
    return Template("{% load history %}{% history subject %}").render(Context({"subject": subject}))


def text_of(subject):
    return " ".join(strip_tags(html_of(subject)).split())


def log_many(subject, count):
    for number in range(1, count + 1):
        audit.log(by=None, action="Changed", subject=subject, reason=f"<{number}>")


def test_an_entry_says_who_what_before_after_and_why(admin, department):
    audit.log(
        by=admin,
        action="Changed",
        subject=department,
        before={"buoyancy": False, "language": "en"},
        after={"buoyancy": True, "language": "de"},
        reason="Instruction",
    )
    assert text_of(department).endswith(
        "Example admin Changed Language of reports: before English →after Deutsch "
        "Correct volumes for air buoyancy: before no →after yes Reason: Instruction"
    )


def test_a_number_gets_the_reader_s_decimal_mark_and_a_name_does_not(department):
    after = {"name": "1.5", "tare_limit": Decimal("0.25")}
    audit.log(by=None, action="Changed", subject=department, after=after)
    with translation.override("de"):
        assert "1.5" in text_of(department)
        assert "0,25" in text_of(department)


def test_what_only_names_the_thing_changed_is_not_struck_out(department):
    before, after = {"pack": 3, "mass": "1.5"}, {"pack": 3, "mass": "1.6"}
    audit.log(by=None, action="Changed", subject=department, before=before, after=after)
    assert text_of(department).endswith("Mass: before 1.5 →after 1.6 Pack: 3")


def test_a_symbol_keeps_its_case(department):
    audit.log(by=None, action="Checked", subject=department, after={"mass": 1000, "u": "0.003"})
    assert text_of(department).endswith("Mass: 1000 u: 0.003")


def test_typed_text_stays_text(department):
    audit.log(by=None, action="Changed", subject=department, after={"x": ["<b>"]}, reason="<i>")
    assert "&lt;b&gt;" in html_of(department)
    assert "&lt;i&gt;" in html_of(department)


def test_a_long_history_is_folded_and_takes_one_query(department, django_assert_num_queries):
    log_many(department, 200)
    with django_assert_num_queries(1):
        shown, folded = html_of(department).split("<details>")
    assert "&lt;200&gt;" in shown
    assert (shown.count("<li"), folded.count("<li")) == (10, 190)


@pytest.mark.parametrize(
    ("page", "newest", "oldest"), [("", 120, 71), ("2", 70, 21), ("9" * 30, 20, 1), ("x", 120, 71)]
)
def test_the_trail_is_paged(admin, department, page, newest, oldest):
    log_many(department, 120)
    found = client_of(admin).get("/department/trail/", {"page": page}).context["found"]
    assert [entry.number for entry in found] == list(range(newest, oldest - 1, -1))


def test_the_database_refuses_to_change_the_trail(department):
    log_many(department, 3)
    for attempt in (lambda: AuditEntry.objects.update(reason=""), AuditEntry.objects.all().delete):
        with pytest.raises(IntegrityError, match="never changed"), transaction.atomic():
            attempt()
    assert list(audit.chain_faults()) == []

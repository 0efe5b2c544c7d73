"""The German and Serbian catalogues, and what must stay the same in every language."""

import gettext
import io
import json
import re
import shutil
import subprocess
import sys
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.urls import reverse
from django.utils import translation

from accounts.models import User
from budgets.report.pdf import render_report
from metrology.evaluation import evaluate
from metrology.record.parsing import read_record
from metrology.result import result_of
from tests.inspections.making import signed, submitted, weighed
from tests.office.rows import client_in
from tests.support.pdf import pdf_text
from tests.support.people import make_user

ROOT = Path(__file__).parent.parent
LOCALES = ["de", "sr_Latn"]
SOURCES = [
    "fillcheck",
    "office",
    "inspections",
    "budgets",
    "instruments",
    "accounts",
    "common",
    "metrology",
    "templates",
    "locale",
]
PLACEHOLDER = re.compile(r"%\(\w+\)\w|%%|%[sd]|\{\w*\}|</?\w[^>]*>")

each_locale = pytest.mark.parametrize("locale", LOCALES)


def po_file(locale, root=ROOT):
    return root / "locale" / locale / "LC_MESSAGES" / "django.po"


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, **options)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def messages_in(mo):
    """By message, or by (message, plural form). The header is left out."""
    catalogue = gettext.GNUTranslations(io.BytesIO(mo))._catalog
    return {key: text for key, text in catalogue.items() if key}


def compiled(locale):
    return messages_in(output_of("msgfmt", "--check", "--output-file=-", po_file(locale)))


@pytest.fixture(scope="module")
def extracted(tmp_path_factory):
    """A copy of the sources, since extracting writes beside them."""
    copy = tmp_path_factory.mktemp("extracted")
    for folder in SOURCES:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "manage.py", copy)
    locales = [f"--locale={locale}" for locale in LOCALES]
    output_of(sys.executable, "manage.py", "makemessages", *locales, cwd=copy)
    return copy


@each_locale
@pytest.mark.parametrize("fault", ["--untranslated", "--only-fuzzy"])
def test_every_message_in_the_sources_is_translated(extracted, locale, fault):
    found = output_of("msgattrib", fault, "--no-wrap", po_file(locale, extracted)).decode()

    assert re.findall(r'^msgid "(.+)"$', found, re.MULTILINE) == []
    assert found == ""


@each_locale
def test_translations_keep_their_placeholders_and_no_plural_form_is_empty(locale):
    """msgfmt checks only what is marked as a format, which a script's {n} is not."""
    for key, text in compiled(locale).items():
        english = key if isinstance(key, str) else key[0]
        assert text.strip(), key
        assert Counter(PLACEHOLDER.findall(text)) == Counter(PLACEHOLDER.findall(english)), key


@each_locale
def test_the_compiled_catalogue_is_up_to_date(locale):
    assert messages_in(po_file(locale).with_suffix(".mo").read_bytes()) == compiled(locale)


def example_record(name):
    return read_record((ROOT / "examples" / f"{name}.json").read_bytes())


LEGAL_TERMS = {
    "de": ["Nennfüllmenge", "zulässige Minusabweichung", "Fertigpackung", "Messunsicherheit"],
    "sr-latn": [
        "nazivna količina",
        "dozvoljena negativna greška",
        "prethodno upakovani proizvod",
        "proširena nesigurnost",
    ],
}


@pytest.mark.parametrize("language", LEGAL_TERMS)
def test_the_report_uses_the_legal_terms(language):
    text = pdf_text(
        render_report(evaluate(example_record("shampoo")), language=language).pdf
    ).lower()

    assert [term for term in LEGAL_TERMS[language] if term.lower() not in text] == []
    assert "nominal quantity" not in text


@pytest.mark.parametrize(
    ("language", "finding"),
    [
        ("de", r"Der Mittelwert von \d+,\d+ g liegt unter seiner Grenze"),
        ("sr-latn", r"Srednja vrednost,? \d+,\d+ g"),
    ],
)
def test_a_finding_is_translated_on_the_page(inspector, language, finding):
    url = reverse("inspection-result", args=[weighed(inspector, "mean-too-low").pk])

    page = client_in(language, inspector).get(url).text

    assert re.search(finding, page)
    assert "is below its limit" not in page


@pytest.mark.parametrize("language", ["de", "sr-latn"])
def test_a_finding_stays_english_in_json(language):
    english = result_of(evaluate(example_record("mean-too-low")))
    printed = io.StringIO()

    with translation.override(language):
        result = result_of(evaluate(example_record("mean-too-low")))
        call_command("evaluate", ROOT / "examples/mean-too-low.json", json=True, stdout=printed)

    assert result == english
    assert re.search(r"The mean, \d+\.\d+ g, is below its limit", printed.getvalue())


@pytest.fixture
def officer(department):
    """Has every role. From here on, new rows have ids that German would write as 1.234."""
    models = [
        model
        for app in ("inspections", "instruments")
        for model in apps.get_app_config(app).get_models()
        if model._meta.auto_field
    ]
    with connection.cursor() as cursor:
        for table in [model._meta.db_table for model in [*models, User]]:
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, 1233)", [table])
            else:
                cursor.execute(f"ALTER TABLE {table} ALTER id RESTART WITH 1234")
    return make_user("officer", "inspector", "supervisor", "admin")


class ForMachines(HTMLParser):
    """What a browser or a script reads in a page, as opposed to a person."""

    EXACT = {"href", "src", "action", "formaction", "id", "for", "name", "style", "min", "max"}
    GEOMETRY = re.compile(r"[cdr]?[xy][12]?|[dr]|width|height|points|transform|viewbox")
    RANDOM = {"csrfmiddlewaretoken", "key", "shown"}

    def __init__(self, page):
        super().__init__()
        self.values, self.shapes = set(), set()
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        typed = tag == "input" and given.get("type", "text") == "text"
        for name, value in attrs:
            if self.GEOMETRY.fullmatch(name):
                # Charts make room for their words, so only the notation is the same.
                self.shapes.add((tag, name, re.sub(r"-?\d+(\.\d+)?", "0", value)))
            elif name in self.EXACT or (
                name == "value" and not typed and given.get("name") not in self.RANDOM
            ):
                self.values.add((tag, name, value))

    @property
    def values_with_digits(self):
        return {found for found in self.values if re.search(r"\d", found[2] or "")}


def pages_about(draft, waiting, report):
    steps = ["product", "instruments", "checks", "tare", "density", "weighing", "readings"]
    steps += ["result", "monte-carlo", "history", "photos"]
    certificate = draft.uses.first().certificate
    return [
        *(reverse(f"inspection-{step}", args=[draft.pk]) for step in steps),
        reverse("reading", args=[draft.pk, "gross", 1]),
        reverse("review", args=[waiting.pk]),
        reverse("inspection-result", args=[report.pk]),
        reverse("inspection-outcome", args=[report.pk]),
        reverse("inspect-again", args=[report.pk]),
        reverse("trader", args=[report.trader_id]),
        reverse("instrument", args=[certificate.instrument_id]),
        reverse("certificate", args=[certificate.pk]),
        *map(reverse, ["home", "register", "traders", "statistics", "instruments", "planner"]),
        *map(reverse, ["users", "trail"]),
    ]


def test_no_german_number_reaches_a_link_a_form_value_or_a_coordinate(officer):
    other = make_user("other", "inspector")
    draft, waiting = weighed(officer), submitted(other)
    report = signed(other, officer, "mean-too-low")
    charts = 0

    for url in pages_about(draft, waiting, report):
        pages = [client_in(language, officer).get(url) for language in ("en", "de")]
        assert [page.status_code for page in pages] == [200, 200], url
        assert 'lang="de"' in pages[1].text, url
        english, german = (ForMachines(page.text) for page in pages)
        assert german.values_with_digits == english.values_with_digits, url
        assert german.shapes == english.shapes, url
        charts += ("circle", "cx", "0") in german.shapes

    assert min(draft.pk, report.trader_id, officer.pk) > 1000
    assert charts


def test_the_bench_speaks_plain_numbers_to_its_script_in_german(officer):
    draft, client = weighed(officer, packs=2), client_in("de", officer)
    page = client.get(reverse("inspection-weighing", args=[draft.pk])).text
    script = json.loads(re.search(r'id="bench-data"[^>]*>(.*?)</script>', page)[1])
    entry = {"text": "1085,76", "key": "a" * 24, "revision": script["revision"], "user": officer.pk}

    reply = client.post(script["url"], entry, headers={"Accept": "application/json"}).json()

    assert script["url"] == "/inspections/1234/readings/gross/"
    assert re.fullmatch(r"1234\.\d+\.gross", script["queue"])
    assert {type(number) for number in script["drawn"]} == {int}
    assert (reply["status"], reply["entry"], reply["count"]) == ("saved", 3, 3)
    assert 'href="/inspections/1234/readings/gross/3/"' in reply["rows"]
    assert "1085,76" in reply["rows"]


def test_the_record_of_a_german_inspection_has_plain_numbers(officer):
    url = reverse("inspection-record", args=[weighed(officer, language="de").pk])
    example = json.loads((ROOT / "examples/shampoo.json").read_text())

    english, german = (client_in(language, officer).get(url).json() for language in ("en", "de"))

    assert german == english
    for part in ("tare", "density", "gross"):
        assert german[part]["readings"] == example[part]["readings"]

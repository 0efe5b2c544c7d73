import io
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from pyhanko.pdf_utils.reader import PdfFileReader

from budgets.report.approval import Images
from budgets.report.pdf import render_report, report_html
from budgets.report.typesetter import typeset
from metrology.evaluation import evaluate
from metrology.messages import BadInput
from metrology.record.parsing import parse_record, read_record
from tests.budgets.reports import APPROVAL, detailed, picture, poured, weighed, with_long_names
from tests.support.examples import example
from tests.support.pdf import pdf_pages, pdf_text, pdf_words

A4_HEIGHT, LEFT_MARGIN, RIGHT_MARGIN = 841.89, 56, 551  # points


def report(data, **options):
    return render_report(evaluate(parse_record(data)), **options).pdf


def images_in(pdf):
    listing = subprocess.run(["pdfimages", "-list", "-"], input=pdf, capture_output=True).stdout
    return [line.split() for line in listing.decode().splitlines()[2:]]


def assert_within_margins(pdf):
    outside = [w for w in pdf_words(pdf) if w[2] < LEFT_MARGIN or w[4] > RIGHT_MARGIN]
    assert outside == []


@pytest.fixture(scope="module")
def signed():
    images = Images(picture((200, 200), "RGBA", "PNG"), [picture(mode="CMYK"), b"no picture"])
    return render_report(evaluate(parse_record(detailed())), approval=APPROVAL, images=images)


@pytest.fixture(scope="module")
def draft():
    return report(example("shampoo"))


def test_page_one_tells_the_whole_result(signed):
    page = pdf_pages(signed.pdf)[0]
    for fact in (
        *("Accepted", "Shampoo", "1000 ml", "Пример д.о.о. Παράδειγμα", "Filling hall 2"),
        *("2026-03-04", "L-6x4->B", "Directive 76/211/EEC", "0 of 50", "1.34 ml", "Decision rule"),
        *("Example inspector", "Example supervisor", "replaces report 2026-0031"),
    ):
        assert fact in page


def test_every_page_has_the_issuer_the_number_and_its_place(signed):
    pages = pdf_pages(signed.pdf)
    for number, page in enumerate(pages, start=1):
        assert "Example Office of Metrology" in page
        assert f"2026-0042 · Page {number} of {len(pages)}" in page
        assert "EXAMPLE" in page
        assert "DRAFT" not in page
    assert "End of the report" in pages[-1]


def test_every_page_of_a_draft_says_so(draft):
    assert all("DRAFT" in page and "EXAMPLE" not in page for page in pdf_pages(draft))


def test_every_detail_of_the_record_is_printed(signed):
    text = pdf_text(signed.pdf)
    for detail in (
        *("INS-117", "4006381333931", "no draught", "<b>sealed</b> & dry", "Screening 2026-0007"),
        *("SN-4471", "V-2025-88", "2027-05-31", "Line through zero", "1 kg, class F1", "-0.0312"),
        *("1048.73 g", "Two digits were swapped", "2026-03-04 10:15 UTC+01:00", "struck out"),
        *("58.88", "Front label", "cd" * 32, "The lot was copied wrongly", "L-664", "17, 65, 113"),
        *("20 January 1976", "1.015474 g/ml", "Monte Carlo", "air buoyancy", "Fillcheck 1."),
        *(APPROVAL.verification_url, APPROVAL.chain_head, APPROVAL.seal_description),
    ):
        assert detail in text


def test_every_reading_is_printed(draft):
    data, words = example("shampoo"), pdf_text(draft).split()
    for part in ("tare", "density", "gross"):
        assert set(data[part]["readings"]) <= set(words)


def test_the_signature_box_encloses_the_signature_block_alone(signed):
    x1, y1, x2, y2 = signed.signature_box
    inside = " ".join(
        text
        for page, text, left, top, right, bottom in pdf_words(signed.pdf)
        if page == signed.signature_page
        and x1 <= left <= right <= x2
        and y1 <= A4_HEIGHT - bottom <= A4_HEIGHT - top <= y2
    )
    for words in ("by Example supervisor", "2026-03-05 00:30 UTC+01:00", "self-issued seal"):
        assert words in inside
    assert "Approval" not in inside
    assert "https" not in inside


def test_it_is_pdf_a_3_with_its_record_and_result(signed):
    catalog = PdfFileReader(io.BytesIO(signed.pdf)).root
    files = [reference.get_object() for reference in catalog["/AF"]]
    assert [(f["/UF"], f["/AFRelationship"]) for f in files] == [
        ("record.json", "/Source"),
        ("result.json", "/Data"),
    ]
    record, result = (file["/EF"]["/F"].data for file in files)
    assert read_record(record) == parse_record(detailed())
    assert json.loads(result)["budget"]["U_reported"] == "1.34"
    assert b'pdfaid:part="3"' in catalog["/Metadata"].data
    assert catalog["/OutputIntents"]


def test_pictures_are_in_colours_that_pdf_a_allows_and_a_broken_one_is_named(signed):
    found = images_in(signed.pdf)
    assert len(found) == 4  # the logo, a photo, and the QR code twice
    assert {(image[5], image[9]) for image in found} <= {("rgb", "no"), ("gray", "no")}
    assert "The picture is not reproduced here." in pdf_text(signed.pdf)


def test_160_packs_are_all_listed_within_the_margins():
    data = weighed(160)
    pdf = report(data)
    words = pdf_text(pdf).split()
    assert all(
        words.count(r) >= data["gross"]["readings"].count(r) for r in data["gross"]["readings"]
    )
    assert len(pdf_pages(pdf)) <= 5
    assert_within_margins(pdf)


def test_long_names_are_shortened_on_page_one_and_follow_in_full():
    name = "WЖΩ" * 100
    pdf = report(with_long_names(name), approval=APPROVAL)
    first, *others = pdf_pages(pdf)
    for words in ("Accepted", "1.34 ml", "Decision rule"):
        assert words in first
    assert f"Product{name}" in "".join(others).replace(" ", "")
    assert_within_margins(pdf)


def test_air_buoyancy_that_decides_the_case_is_on_page_one():
    data = example("shampoo")
    data["gross"]["readings"] = ["1075.76", "1075.78"] * 25  # 999.5 ml; 1000.5 ml with buoyancy
    page = pdf_pages(report(data))[0]
    assert "Rejected" in page
    assert "Air buoyancy decides this case" in page


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (example("guide-calibrated"), ["Incomplete", "U = 0.69 ml", "Stated summary"]),
        (weighed(0), ["Packs to go: 160", "too few readings for an uncertainty budget"]),
        (poured(), ["Volume read directly", "0.00021 /K", "this is Fillcheck's"]),
        (example("screening"), ["Screening report", "no legal verdict"]),
    ],
    ids=["summary", "in progress", "glassware", "screening"],
)
def test_other_kinds_of_record_are_reported(data, expected):
    text = pdf_text(report(data))
    assert [words for words in expected if words not in text] == []
    assert "None" not in text


def test_the_language_is_the_records_unless_one_is_asked_for():
    record = parse_record(example("shampoo") | {"details": {"language": "de"}})
    assert 'lang="de"' in report_html(evaluate(record))
    assert "U = 1,34 ml" in report_html(evaluate(record))
    assert 'lang="sr-latn"' in report_html(evaluate(record), language="sr")
    with pytest.raises(BadInput, match="en, de, sr-latn"):
        report_html(evaluate(record), language="fr")


def test_codes_that_turn_text_round_are_not_printed():
    data = example("shampoo")
    data["product"]["name"] = "Soap\u202e\x00bar"
    assert "Soap  bar" in report_html(evaluate(parse_record(data)))


def test_a_letter_that_no_font_has_is_spelt_out():
    done = typeset("Tea \U0010fffd", {}, made_at=APPROVAL.signed_at)
    assert pdf_text(done.pdf) == "Tea [U+10FFFD]"


@pytest.mark.parametrize(("mass", "shown"), [("1000", "±0.0437<"), ("1001.00627", "±0.0437392")])
def test_a_rounded_tolerance_never_contradicts_its_check(mass, shown):
    """U = 0.0047 g + 0.000039·m. The second error, 0.04373 g, passes but exceeds 0.0437 g."""
    reading = "1000.00" if mass == "1000" else "1001.05"
    check = {"balance": "A", "moment": "before", "mass": mass, "u": "0.001", "reading": reading}
    assert shown in report_html(
        evaluate(parse_record(example("guide-calibrated") | {"checks": [check]}))
    )


def test_a_document_cannot_read_a_file(tmp_path):
    file = tmp_path / "picture.jpg"
    file.write_bytes(picture())
    done = typeset(f'<img src="{file.as_uri()}">', {}, made_at=APPROVAL.signed_at)
    assert images_in(done.pdf) == []


def test_threads_keep_their_own_language():
    def text_in(language):
        return pdf_text(report(example("guide-verified"), language=language))

    with ThreadPoolExecutor(3) as pool:
        texts = list(pool.map(text_in, ["en", "de", "en"]))
    assert [("1.34 ml" in text, "1,34 ml" in text) for text in texts] == [
        (True, False),
        (False, True),
        (True, False),
    ]

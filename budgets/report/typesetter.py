"""The typesetter turns HTML into PDF/A-3 with WeasyPrint. A server runs it as a process apart."""

import io
import sys
import threading
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache
from html import escape
from typing import Any, NamedTuple

from django.conf import settings

from budgets.report.typesetter_process import Packet, Worker, answer_jobs
from metrology.messages import BadInput

POINTS_PER_PIXEL = 72 / 96
# A typesetter that takes longer than its document can need is hung, and is stopped.
USUAL_SECONDS, LETTERS_A_SECOND, MOST_SECONDS = 20, 15_000, 120
IF_SPELT = 'hidden="unless-spelt"'  # an element with this attribute explains the spelt letters
STYLE_SHEETS = ("result.css", "report.css", "visit-record.css")
PANGO_INSTALLERS = {
    "darwin": "brew install pango",
    "win32": "pacman -S mingw-w64-x86_64-pango (MSYS2)",
    "linux": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
}

Box = tuple[float, float, float, float]

# Pango's font map must not be used by two threads at once, and a new one for each report would
# leak. The layout is pure Python, so threads would gain nothing by running it side by side.
_one_at_a_time = threading.Lock()
_worker = Worker(__name__)


class Embedded(NamedTuple):
    content: bytes
    description: str
    relationship: str  # to the pages (ISO 19005-3, annex E)


@dataclass(frozen=True)
class Typeset:
    """`places` has the page and the box, in PDF points, of each element with an id."""

    pdf: bytes
    places: dict[str, tuple[int, Box]]
    spelt: str = ""  # the letters that no font has


def typeset(html: str, files: Mapping[str, Embedded], *, made_at: datetime) -> Typeset:
    """The document is typeset with `files` embedded in it.

    A letter that no font has is spelt as [U+4E2D]: an empty box would lose it, and PDF/A forbids
    one. A `meta` element such as `fillcheck-number` becomes the PDF's entry `FillcheckNumber`.
    """
    with _one_at_a_time:
        if settings.TYPESET_APART:
            return _typeset_apart(html, files, made_at)
        return _typeset(html, files, made_at)


def missing_letters(letters: str) -> str:
    return typeset(f"<p>{escape(' '.join(letters))}", {}, made_at=datetime.now(UTC)).spelt


def pango_missing() -> BadInput:
    installer = PANGO_INSTALLERS.get(sys.platform, PANGO_INSTALLERS["linux"])
    return BadInput(
        "A PDF needs the Pango library. Install it: %(how)s", code="pango-missing", how=installer
    )


def _typeset_apart(html: str, files: Mapping[str, Embedded], made_at: datetime) -> Typeset:
    labels = {name: (file.description, file.relationship) for name, file in files.items()}
    fields = {"html": html, "labels": labels, "made_at": made_at.isoformat()}
    job = Packet(fields, [file.content for file in files.values()])
    answer = _worker.ask(
        job, seconds=min(USUAL_SECONDS + len(html) / LETTERS_A_SECOND, MOST_SECONDS)
    )
    places = {name: (page, tuple(box)) for name, (page, box) in answer.fields["places"].items()}
    return Typeset(answer.files[0], places, answer.fields["spelt"])


def _answer(job: Packet) -> Packet:
    labelled = zip(job.fields["labels"].items(), job.files, strict=True)
    files = {name: Embedded(content, *label) for (name, label), content in labelled}
    done = _typeset(job.fields["html"], files, datetime.fromisoformat(job.fields["made_at"]))
    return Packet({"places": done.places, "spelt": done.spelt}, [done.pdf])


def _typeset(html: str, files: Mapping[str, Embedded], made_at: datetime) -> Typeset:
    done, missing = _attempt(html, files, made_at)
    if missing:
        spelt = html.translate({code: f"[U+{code:04X}]" for code in missing})
        done, _missing = _attempt(spelt.replace(IF_SPELT, ""), files, made_at)
    return replace(done, spelt="".join(map(chr, sorted(missing))))


def _attempt(
    html: str, files: Mapping[str, Embedded], made_at: datetime
) -> tuple[Typeset, set[int]]:
    weasyprint, fonts, sheets, fetcher = _workshop()
    document = weasyprint.HTML(string=html, url_fetcher=fetcher).render(
        font_config=fonts, stylesheets=sheets
    )
    moment = made_at.astimezone(UTC)
    document.metadata.attachments = [
        weasyprint.Attachment(
            string=file.content,
            name=name,
            description=file.description,
            relationship=file.relationship,
            created=moment,
            modified=moment,
            url_fetcher=fetcher,
        )
        for name, file in files.items()
    ]
    document.metadata.custom = {
        name.title(): value for name, value in document.metadata.custom.items()
    }
    pdf = document.write_pdf(
        pdf_variant="pdf/a-3b", custom_metadata=True, finisher=_list_files_once
    )
    missing = {code for font in document.fonts.values() for code in font.missing}
    return Typeset(pdf, _places(document.pages)), missing


@cache
def _workshop() -> tuple[Any, Any, list[Any], Any]:
    try:
        with redirect_stdout(io.StringIO()):  # WeasyPrint prints a page of advice of its own
            import weasyprint
            from weasyprint.text.fonts import FontConfiguration
    except OSError as error:
        raise pango_missing() from error
    fonts = FontConfiguration()
    # Our own style sheets may read our fonts. A document may read nothing outside itself.
    sheets = [
        weasyprint.CSS(
            filename=settings.ASSETS / "static" / "css" / name,
            font_config=fonts,
            url_fetcher=weasyprint.URLFetcher(allowed_protocols={"file"}),
        )
        for name in STYLE_SHEETS
    ]
    return weasyprint, fonts, sheets, weasyprint.URLFetcher(allowed_protocols={"data"})


def _list_files_once(document: Any, pdf: Any) -> None:
    """WeasyPrint names each associated file twice in the catalog."""
    if files := pdf.catalog.get("AF"):
        files[:] = dict.fromkeys(files)


def _places(pages: list[Any]) -> dict[str, tuple[int, Box]]:
    """CSS counts pixels down from the top; PDF counts points up from the bottom."""
    places = {}
    for index, page in enumerate(pages):
        for name, (left, top, right, bottom) in page.anchors.items():
            pixels = (left, page.height - bottom, right, page.height - top)
            x1, y1, x2, y2 = (round(POINTS_PER_PIXEL * length, 2) for length in pixels)
            places[name] = (index, (x1, y1, x2, y2))
    return places


if __name__ == "__main__":
    answer_jobs(_answer)

"""The report of a record (ISO/IEC 17025, 7.8), as PDF/A-3 that carries its record and result."""

import json
import re
from datetime import UTC, datetime
from itertools import zip_longest
from typing import Any, NamedTuple

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from budgets.report import listings, particulars
from budgets.report.approval import Approval, Images
from budgets.report.first_page import FITS, Fit, first_page
from budgets.report.pictures import picture_url, qr_code_url
from budgets.report.typesetter import Box, Embedded, Typeset, typeset
from metrology.evaluation import Evaluation
from metrology.messages import BadInput, quoted
from metrology.record.base import Record
from metrology.result import result_of

NO_IMAGES = Images()

# Control codes have no glyph, and a change of direction could turn the figures after it round.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]"
)


class Rendered(NamedTuple):
    pdf: bytes
    signature_page: int  # from 0
    signature_box: Box  # x1, y1, x2, y2 in PDF points, from the lower left corner


def report_html(
    evaluation: Evaluation,
    *,
    language: str | None = None,
    approval: Approval | None = None,
    images: Images = NO_IMAGES,
) -> str:
    """This is what `render_report` typesets first. The typesetter adds the style sheets."""
    with translation.override(report_language(evaluation.record, language)):
        return _html(_contents(evaluation, approval, images), FITS[0])


def render_report(
    evaluation: Evaluation,
    *,
    language: str | None = None,
    approval: Approval | None = None,
    images: Images = NO_IMAGES,
) -> Rendered:
    """The report shows the result that it is given, and computes none.

    An unknown language, or a computer without Pango, raises `BadInput`.
    """
    with translation.override(report_language(evaluation.record, language)):
        contents = _contents(evaluation, approval, images)
        result = result_of(evaluation)
        files = {
            "record.json": Embedded(_json(evaluation.record.as_json()), _("The record"), "Source"),
            "result.json": Embedded(_json(result), _("The result"), "Data"),
        }
        done = typeset(_html(contents, FITS[0]), files, made_at=contents["made_at"])
        if _runs_over(done):
            done = typeset(_html(contents, _tighter(contents)), files, made_at=contents["made_at"])
    return Rendered(done.pdf, *done.places["signature"])


def report_language(record: Record, asked: str | None = None) -> str:
    """`sr` is `sr-latn`, and `de_AT` is `de`."""
    wanted = asked or record.details.language or "en"
    known = {code.partition("-")[0]: code for code, _name in settings.LANGUAGES}
    if code := known.get(re.split("[-_]", wanted.strip().lower())[0]):
        return code
    refusal = BadInput(
        "There is no report in the language %(language)s. Choose from: %(known)s.",
        language=quoted(wanted),
        known=", ".join(known.values()),
        code="unknown-language",
    )
    raise refusal if asked else refusal.at("details.language")


def _contents(evaluation: Evaluation, approval: Approval | None, images: Images) -> dict[str, Any]:
    record = evaluation.record
    photos, (*sections, sample) = record.details.photos, record.sections(evaluation)
    made_at = approval.signed_at if approval else datetime.now(UTC)
    link = approval and approval.verification_url
    return {
        "record": record,
        "details": record.details,
        "unit": record.product.unit,
        "evaluation": evaluation,
        "check": evaluation.monte_carlo(),
        "buoyancy_note": evaluation.finding("buoyancy"),
        "buoyancy_warning": evaluation.finding("buoyancy-changes-verdict"),
        "approval": approval,
        "made_at": made_at,
        "created": made_at.astimezone(UTC).isoformat(timespec="seconds"),
        "version": particulars.release(),
        "edition": particulars.edition_and_release(evaluation),
        "method": particulars.method(evaluation),
        "sections": sections,
        "sample": sample,
        "packs": listings.pack_listing(evaluation),
        "balances": list(record.balances.items()),
        "logo": picture_url(images.logo, lossless=True),
        "photos": list(zip_longest(photos, map(picture_url, images.photos[: len(photos)]))),
        "qr_code": link and qr_code_url(link),
    }


def _html(contents: dict[str, Any], fit: Fit) -> str:
    first = first_page(contents["evaluation"], contents["approval"], fit)
    return printable(render_to_string("report/report.html", contents | {"first": first}))


def printable(html: str) -> str:
    return _UNPRINTABLE.sub(" ", html)


def _runs_over(done: Typeset) -> bool:
    page, _box = done.places["end-of-result"]
    return page > 0


def _tighter(contents: dict[str, Any]) -> Fit:
    for fit in FITS[1:-1]:
        trial = _html(contents | {"first_page_only": True}, fit)
        if not _runs_over(typeset(trial, {}, made_at=contents["made_at"])):
            return fit
    return FITS[-1]


def _json(data: dict[str, Any]) -> bytes:
    return json.dumps(data, ensure_ascii=False, indent=1).encode()

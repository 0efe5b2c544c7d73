"""Inspections as lists see them, without readings, and the files that the office hands out."""

import csv
import io
from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook
from PIL import Image

from common.search_text import fold
from inspections.models import Inspection, Trader
from inspections.services.drafts import search_text
from inspections.services.traders import trader_named
from metrology.editions import newest
from tests.support.people import client_of

ORIENTATION = 0x0112


def listed(by, trader="Example Packer", state="signed", **fields):
    known = trader_named(trader) or Trader.objects.create(name=trader, search_text=fold(trader))
    defaults = {
        "place": "Example warehouse",
        "measured_on": date(2025, 3, 14),
        "product_name": "Butter",
        "nominal": Decimal(250),
        "unit": "g",
        "batch_size": 2400,
        "rules": "eu-76-211",
        "edition": newest().number,
    }
    if state == "signed":
        number = f"2025-{Inspection.objects.count() + 1:05}"
        defaults |= {"number": number, "verdict": "accepted", "mean_fill": 100.25}
    inspection = Inspection(
        inspector=by, trader=known, trader_name=trader, state=state, **defaults | fields
    )
    inspection.search_text = search_text(inspection)
    inspection.save()
    return inspection


def rejected(by, **fields):
    return listed(by, **{"verdict": "rejected", "mean_failed": True, "mean_fill": 98.5} | fields)


def screening(by, **fields):
    return listed(by, **{"test": "screening", "verdict": "follow-up"} | fields)


def client_in(language, user):
    user.language = language
    user.save()
    return client_of(user)


def csv_rows(response, delimiter=","):
    text = b"".join(response.streaming_content).decode()
    assert text.startswith("\ufeff")
    return list(csv.reader(io.StringIO(text[1:], newline=""), delimiter=delimiter))


def workbook(response):
    return load_workbook(io.BytesIO(b"".join(response.streaming_content)))


def by_heading(rows):
    headings, *rest = rows
    return [dict(zip(headings, row, strict=True)) for row in rest]


def picture(size=(40, 30), colour="teal", orientation=1):
    exif, content = Image.Exif(), io.BytesIO()
    exif[ORIENTATION] = orientation
    Image.new("RGB", size, colour).save(content, "jpeg", exif=exif)
    return SimpleUploadedFile("image.jpg", content.getvalue())

"""Small signed PDFs, and what poppler says of them."""

import json
import subprocess
from functools import cache
from types import SimpleNamespace

from weasyprint import HTML, Attachment

from budgets.sealing.signature import sign_pdf
from metrology.evaluation import evaluate
from metrology.record.parsing import parse_record
from metrology.result import result_of
from tests.support.examples import example


def result_for(name):
    return result_of(evaluate(parse_record(example(name))))


def page_with(files, **imprint):
    """One page is far quicker than a whole report, and may carry a false result."""
    attachments = [
        Attachment(string=data if isinstance(data, bytes) else json.dumps(data), name=name)
        for name, data in files.items()
    ]
    document = HTML(string="<p>Example").render()
    document.metadata.custom = {f"Fillcheck{name}": value for name, value in imprint.items()}
    pdf = document.write_pdf(pdf_variant="pdf/a-3b", attachments=attachments, custom_metadata=True)
    return SimpleNamespace(pdf=pdf, signature_page=0, signature_box=(50, 60, 300, 120))


@cache
def small_report(name="shampoo"):
    return page_with({"record.json": example(name), "result.json": result_for(name)})


def signed(key, rendered=None, **options):
    options = {"signer": "Example supervisor", "meaning": "Reviewed and approved"} | options
    return sign_pdf(rendered or small_report(), key, **options)


def poppler(folder, pdf, program, *options):
    (folder / "report.pdf").write_bytes(pdf)
    command = [program, *options, "report.pdf"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def pdfsig(folder, pdf):
    return poppler(folder, pdf, "pdfsig", "-nocert")

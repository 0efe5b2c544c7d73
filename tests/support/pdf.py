"""A PDF as poppler reads it."""

import subprocess


def _pdftotext(pdf, *options):
    command = ["pdftotext", "-enc", "UTF-8", *map(str, options), "-", "-"]
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()


def pdf_pages(pdf):
    """Each page's text in the order in which it was set, with single spaces."""
    return [" ".join(page.split()) for page in _pdftotext(pdf, "-raw").split("\f")[:-1]]


def pdf_text(pdf):
    return " ".join(pdf_pages(pdf))


def pdf_words(pdf):
    """(page from 0, text, left, top, right, bottom), in points from the upper left corner."""
    words = []
    for line in _pdftotext(pdf, "-tsv").splitlines()[1:]:
        level, page, *_, left, top, width, height, _, text = line.split("\t")
        if level == "5":
            x, y = float(left), float(top)
            words.append((int(page) - 1, text, x, y, x + float(width), y + float(height)))
    return words

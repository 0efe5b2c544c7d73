"""The tutorial, done in Chromium as its page describes it, with a picture at each stage."""

import io
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import expect

from tests.browser.bench import await_bench, await_saved, type_readings
from tests.support.chromium import press
from tests.support.examples import ROOT
from tests.support.servers import run_fillcheck

PAGE = ROOT / "docs" / "tutorial.md"
FOLDER = ROOT / "docs" / "pictures"
PICTURES = (
    *("start", "product", "instruments", "check", "tare", "density", "import", "weighing"),
    *("result", "sign", "report"),
)
WINDOW = {"width": 1200, "height": 860}
PASSWORD = "example-only"
TRADER = "Tutorial Packer"


def printed_readings():
    """The tares, the density runs and the packs, from the page's own blocks of numbers."""
    blocks = re.findall(r"```text\n([\d.\n]+)```", PAGE.read_text(encoding="utf-8"))
    return [block.split() for block in blocks]


def follow_tutorial(page, folder):
    """`page` is open on a fresh demo. The pictures are written into `folder`."""

    def take(name, *, down_to=None):
        page.mouse.move(0, 0)
        clip = {"x": 0, "y": 0, **WINDOW}
        if down_to:
            page.evaluate("window.scrollTo({top: 0, behavior: 'instant'})")
            box = down_to.bounding_box()
            clip["height"] = box["y"] + box["height"] + 24
        save(page.screenshot(clip=clip, full_page=True, animations="disabled"), folder, name)

    page.set_viewport_size(WINDOW)
    page.goto("/")
    log_in(page, "inspector")
    take("start")
    describe_the_batch(page, take)
    measure(page, take)
    press(page, "Submit for review")
    with TemporaryDirectory() as downloads:
        report, seal = Path(downloads, "report.pdf"), Path(downloads, "seal.pem")
        sign(page, folder)
        download(page, "Signed report (PDF)", report)
        save(first_page(report), folder, "report")
        change_user(page, "admin")
        press(page, "Department", exact=True)
        press(page, "Seal", exact=True)
        download(page, "Download the certificate", seal)
        verify(report, seal)


def log_in(page, username):
    page.get_by_label("User name").fill(username)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Log in")


def change_user(page, username):
    press(page, "Log out")
    log_in(page, username)


def field(page, label):
    """A required field's label ends in an asterisk."""
    return page.get_by_label(re.compile(rf"^\s*{re.escape(label)}\s*\*?\s*$"))


def choose(page, label, instrument):
    option = field(page, label).get_by_role("option", name=instrument)
    field(page, label).select_option(option.get_attribute("value"))


def describe_the_batch(page, take):
    press(page, "New inspection")
    field(page, "Trader").fill(TRADER)
    field(page, "Place of the inspection").fill("Example warehouse")
    field(page, "Product").fill("Shampoo")
    field(page, "Nominal quantity").fill("1000 ml")
    field(page, "The label bears the ℮ mark").check()
    field(page, "Packs in the batch").fill("2400")
    expect(page.get_by_role("main")).to_contain_text("0.379")  # the plan has appeared
    take("product", down_to=field(page, "Language of the report"))
    press(page, "Save and go on")

    choose(page, "Way to the volume", "Pycnometer 100 ml")
    choose(page, "Balance for the packs", "Bench balance")
    take("instruments", down_to=page.get_by_text("Count through the batch").locator(".."))
    press(page, "Save and go on")


def measure(page, take):
    tares, runs, packs = printed_readings()
    check_balance(page, ["1 kg"], "1000.02", lambda: take("check"))

    enter(page, tares)
    take("tare")
    press(page, "Next: Density")

    enter(page, runs)
    page.get_by_label("Temperature").fill("20.0")
    press(page, "Save", exact=True)
    take("density")
    press(page, "Next: Weighing")

    press(page, "Import from a spreadsheet")
    field(page, "Paste a column, a table or a printout").fill("\n".join(packs))
    press(page, "Preview")
    take("import")
    press(page, "Save these readings (50)")
    await_saved(page, len(packs))
    take("weighing")
    press(page, "Next: Balance check")
    check_balance(page, ["1 kg", "100 g"], "1100.01")

    for printed in ("The batch is accepted", "1010.38 ml", "998.80 ml", "1.34 ml"):
        expect(page.get_by_role("main")).to_contain_text(printed)
    take("result")


def check_balance(page, suggested, reading, once_typed=lambda: None):
    expect(page.get_by_role("checkbox", checked=True)).to_have_count(len(suggested))
    for weight in suggested:
        expect(page.get_by_role("checkbox", name=weight)).to_be_checked()
    page.get_by_label("The balance reads").fill(reading)
    once_typed()
    press(page, "Record the check")
    expect(page.get_by_text("The balance passed its check.")).to_be_visible()


def enter(page, readings):
    await_bench(page)
    type_readings(page, readings)
    await_saved(page, len(readings))


def sign(page, folder):
    change_user(page, "supervisor")
    waiting = page.get_by_role("region", name="To review").get_by_role("listitem")
    with page.expect_navigation():
        waiting.filter(has_text=TRADER).get_by_role("link", name="Shampoo").click()
    field(page, "Your password").fill(PASSWORD)
    save(page.locator("#decision").screenshot(), folder, "sign")  # the forms have no label
    press(page, "Sign the report")


def download(page, link, target):
    address = page.get_by_role("link", name=link).get_attribute("href")
    target.write_bytes(page.request.get(address).body())


def verify(report, seal):
    """The three checks of the tutorial's last step, whose first lines its page prints."""
    changed = report.with_name("changed.pdf")
    changed.write_bytes(report.read_bytes() + b"x\n")
    trust, printed = ("--trust", seal), PAGE.read_text(encoding="utf-8")
    for file, options, status in ((report, (), 1), (report, trust, 0), (changed, trust, 1)):
        done = run_fillcheck("verify", file, *options, data=report.with_name("no-installation"))
        said = (done.stdout + done.stderr).replace(str(file), file.name)
        assert done.returncode == status, said
        assert said.splitlines()[0] in printed, said


def first_page(pdf):
    command = ["pdftoppm", "-png", "-r", "100", "-singlefile", pdf]
    return subprocess.run(command, capture_output=True, check=True).stdout


def save(png, folder, name):
    """A palette makes the file much smaller, and k-means keeps the large areas untinted."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1)
    picture.save(folder / f"{name}.png", optimize=True)

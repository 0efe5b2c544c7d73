"""`make pictures` retakes the manual's pictures by doing the tutorial in a scratch demo."""

import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from playwright.sync_api import expect, sync_playwright

from tests.support.servers import serving


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()  # the browser tests' helpers import models
    from tests.pictures.tutorial import FOLDER, follow_tutorial
    from tests.support.chromium import PATIENCE_MS, launch

    expect.set_options(timeout=PATIENCE_MS)
    with serving("demo") as server, sync_playwright() as playwright, TemporaryDirectory() as taken:
        page = launch(playwright).new_page(base_url=server.url, locale="en-GB")
        follow_tutorial(page, Path(taken))
        for picture in sorted(Path(taken).iterdir()):  # only now, so that a failure changes none
            shutil.copyfile(picture, FOLDER / picture.name)
            print(f"docs/pictures/{picture.name}: {picture.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()

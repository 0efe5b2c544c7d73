import re

import pytest

import fillcheck
from metrology.goods import goods_for, kinds_of_goods
from metrology.record.parsing import parse_record
from tests.metrology.records import by_mass, by_volume, poured
from tests.support.examples import ROOT


def test_a_record_finds_its_kind_of_goods():
    records = (by_mass([500]), by_volume([500]), poured([500]))

    assert [parse_record(each).key for each in records] == [
        "mass",
        "volume-by-density",
        "glassware",
    ]


def test_the_chosen_instruments_find_the_kind_of_goods():
    assert goods_for("g", ["glassware"]).key == "mass"
    assert goods_for("ml", ["gross", "tare"]).key == "stated-density"
    assert goods_for("ml", ["gross", "tare", "density"]).key == "volume-by-density"
    assert goods_for("ml", ["glassware"]).key == "glassware"


def test_a_part_of_other_goods_is_refused_by_name_unless_it_is_null():
    with pytest.raises(fillcheck.BadInput, match=r"^tare: .* Their parts are: volume"):
        parse_record(poured([500]) | {"tare": by_mass([])["tare"]})
    assert parse_record(by_mass([500]) | {"density": None, "volume": None}).key == "mass"


def test_each_kind_has_its_page_fragment():
    fragments = {path.stem for path in (ROOT / "templates" / "goods").iterdir()}

    assert fragments == {goods.key for goods in kinds_of_goods()}


def test_only_its_module_knows_how_packs_are_poured():
    """The registry of instruments, which keeps the glassware itself, is another matter."""
    folders = ["inspections", "office", "budgets", "metrology", "templates/inspections"]
    folders += ["templates/report", "templates/budgets"]
    files = [
        path
        for name in folders
        for path in (ROOT / name).rglob("*.*")
        if path.suffix in (".py", ".html")
    ]
    words = re.compile(
        r"residue|poured|temperature_bound|record\.volume|GLASSWARE|Glassware\(Record"
    )

    knowing = {
        path.relative_to(ROOT).as_posix()
        for path in files
        if "migrations" not in path.parts and words.search(path.read_text(encoding="utf-8"))
    }

    assert knowing == {"metrology/goods/glassware.py"}

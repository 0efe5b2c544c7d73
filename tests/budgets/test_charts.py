import re
from xml.etree import ElementTree

import pytest
from django.utils import translation

from budgets.charts import histogram, pack_chart
from metrology.evaluation import evaluate
from metrology.record.parsing import parse_record
from tests.budgets.reports import weighed
from tests.support.examples import example

LENGTHS = {"x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "r", "width", "height"}


def drawn(data):
    """The chart's plot, and its legend's entries."""
    figure = ElementTree.fromstring(pack_chart(evaluate(parse_record(data))))
    return figure.find("div/svg"), ["".join(key.itertext()) for key in figure.iter("li")]


def with_readings(*readings):
    data = weighed(len(readings))
    data["gross"]["readings"] = list(readings)
    return data


def level(plot, name):
    """The height of the line that carries this name."""
    return next(float(text.get("y")) - 4 for text in plot.iter("text") if text.text == name)


@pytest.mark.parametrize("packs", [0, 1, 2, 160, 2000])
def test_every_pack_has_one_mark_inside_the_chart(packs):
    plot, _ = drawn(weighed(packs))
    marks = [(c.get("cx"), c.get("cy")) for c in plot.findall("g/circle")]
    marks += [(s.get("x"), s.get("y")) for s in plot.findall("svg")]
    assert len(marks) == packs
    assert all(0 < float(x[:-1]) < 100 and 0 < float(y) < 280 for x, y in marks)


def test_a_pack_is_drawn_to_scale_between_the_limits():
    plot, _ = drawn(with_readings("512.5"))  # 492.5 g: half a TNE short
    halfway = (level(plot, "Qn") + level(plot, "−TNE")) / 2
    assert float(plot.find("g/circle").get("cy")) == pytest.approx(halfway, abs=0.15)


def test_each_state_has_a_shape_of_its_own():
    plot, keys = drawn(with_readings("520.0", "500.0", "485.0"))
    assert len(plot.findall("g/circle")) == 1
    assert len({path.get("d") for path in plot.findall("svg/path")}) == 2
    assert keys[:3] == ["Within tolerance", "Defective", "Short by more than twice the TNE"]


def test_a_pack_exactly_on_the_limit_is_ringed_and_not_defective():
    _, keys = drawn(with_readings("505.0"))
    assert "Within U of a limit" in keys
    assert "Defective" not in keys


@pytest.mark.parametrize("wild", ["5220.0", "52.2"])
def test_a_wild_reading_is_named_and_does_not_flatten_the_chart(wild):
    plot, keys = drawn(with_readings("520.0", wild, "521.0"))
    assert "Off the scale: pack 2" in keys
    assert level(plot, "−TNE") - level(plot, "Qn") > 30


def test_there_is_room_for_the_second_sample():
    plot, keys = drawn(example("second-sample-needed"))
    assert (plot.find("rect").get("x"), plot.find("rect").get("width")) == ("50.00%", "50.00%")
    assert {"End of a sample", "Still to measure"} <= set(keys)


def test_packs_outside_the_mean_are_hollow():
    plot, _ = drawn(example("large-batch-class-iii"))
    assert len(plot.findall(".//circle[@fill='#fff']")) == 80 - 50


def test_a_decimal_comma_reaches_the_labels_and_no_coordinate():
    evaluation = evaluate(parse_record(example("large-batch-class-iii")))
    with translation.override("de"):
        charts = [pack_chart(evaluation), histogram(evaluation.monte_carlo(), "g")]
    assert ">1231,2<" in charts[0]
    for chart in charts:
        for element in ElementTree.fromstring(chart).iter():
            for name in LENGTHS & set(element.attrib):
                assert re.fullmatch(r"-?\d+(\.\d+)?%?", element.get(name))

import pytest

from metrology.messages import BadInput
from metrology.reading.declared import read_declared


@pytest.mark.parametrize(
    ("text", "quantity", "unit", "kind", "net"),
    [
        ("12,5 l", 12500, "ml", "fixed", None),
        ("500 grams ℮", 500, "g", "fixed", None),
        ("1 litar", 1000, "ml", "fixed", None),
        ("820 g, drained 480 g", 480, "g", "drained", 820),
        ("820g ℮ (Drained weight: 480g)", 480, "g", "drained", 820),
        ("Netto 2,5 kg; Abtropfgewicht 1,5 kg", 1500, "g", "drained", 2500),
        ("820 g, 480 g drained", 480, "g", "drained", 820),
        ("oceđena masa 480 g", 480, "g", "drained", None),
        ("1 kg, deglazed 800 g", 800, "g", "deglazed", 1000),
        ("20 bags", 20, "pieces", "fixed", None),
        ("1.000 Stück", 1000, "pieces", "fixed", None),
        ("25 Stk.", 25, "pieces", "fixed", None),
        ("Unequal", None, "g", "unequal", None),
        ("ungleich", None, "g", "unequal", None),
    ],
)
def test_a_quantity_is_read_as_its_label_has_it(text, quantity, unit, kind, net):
    read = read_declared(text)
    assert (read.quantity, read.unit, read.kind, read.net_weight) == (quantity, unit, kind, net)


@pytest.mark.parametrize(
    "text",
    [
        "16 ounces",
        "50 metres",
        "500 gr",
        "2,5 bags",
        "480 g, drained 820 g",
        "1 l, drained 480",
        "drained",
    ],
)
def test_another_measure_is_no_count_and_a_drained_weight_needs_its_unit(text):
    with pytest.raises(BadInput):
        read_declared(text)

"""Known readings, written as balances, loggers and inspectors write them."""

import csv
import io
from dataclasses import dataclass, field
from decimal import Decimal

from tests.metrology.reading.workbooks import Struck, workbook


@dataclass
class File:
    data: bytes
    packs: list[Decimal]
    answers: dict = field(default_factory=dict)  # what its author would say, if asked
    has_two_meanings: bool = False


def any_file(rng):
    nominal, step = rng.choice(
        [(50, "0.01"), (250, "0.01"), (500, "0.1"), (1000, "0.1"), (2500, "1")]
    )
    step = Decimal(step)

    def near(grams, spread):
        return Decimal(rng.gauss(grams, spread)).quantize(step)

    count = rng.choice([3, 5, 10, 20, 30, 50])
    tares = [near(nominal * 0.08, nominal / 1000) for _ in range(count)]
    packs = [near(nominal * 1.09, nominal / 150) for _ in range(count)]
    return rng.choice([printout, stream, sheet, sheet])(rng, packs, tares, nominal)


def saved(rng, lines):
    if rng.random() < 0.2:
        lines = [each for line in lines for each in [line] + [""] * (rng.random() < 0.3)]
    text = rng.choice(["\r\n", "\n", "\r"]).join([*lines, ""])
    text = rng.choice([str, str, str, str.upper, str.lower])(text)
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


# A stable line, and an unstable one.
FRAMES = [
    ("S S {:>10} g", "S D {:>10} g"),
    ("+ {:>8} g  ", "+ {:>8}    "),
    ("N     + {:>8} g  ", "N     + {:>8}    "),
    ("ST,+{:0>8}  g", "US,+{:0>8}  g"),
    ("ST;+{:0>8};  g", "US;+{:0>8};  g"),
    ("ST,GS,+{:0>8} g", "US,GS,+{:0>8} g"),
    ("+{:0>7} G S", "+{:0>7} G U"),
    ("{:>11} g     G", "{:>11} g   ? G"),
    ("{:>12} g  ", "{:>12}    "),
    ("N {:>12} g", "D {:>12} g"),
    ("SI  {:>10} g  ", "SI ?{:>10} g  "),
    ("GROSS {:>9} g", None),
    ("+\t{}\tg", None),
]
PRINTS = [
    ["G#    + {g:>8} g  ", "T     + {t:>8} g  ", "N     + {n:>8} g  "],
    ["{n:>11} g     N", "Gross: {g:>9} g G", "Net: {n:>11} g N", "Tare: {t:>10} g T"],
    ["{n:>11} g", "Brutto {g:>9} g", "Tara {t:>11} g", "Netto {n:>10} g"],
]
STAMPS = [
    "",
    "",
    "2026-05-11 09:{:02}:10\t",
    "[09:{:02}:10.123] ",
    "11.05.2026;09:{:02};",
    "{:03}  ",
]
HEADS = [
    [],
    ["-" * 20, "11.05.2026     09:00", "Model        XY3202", "Ser.no.    00000001", "-" * 20],
    ["=~=~=~=~= PuTTY log 2026.05.11 09:00:00 =~=~=~=~="],
    ["Example Scales Ltd", "Max 5100.00 g", "d 0.01 g", "Ver. 1.02", "User 7", "Temp. 21.5 C"],
]
FEET = [[], ["-" * 20, "11.05.2026     09:04", "Name:"], ["n    3", "Mean  {0} g", "Max  {0} g"]]


def printout(rng, packs, tares, _nominal):
    mark, stamp = rng.choice(".,"), rng.choice(STAMPS)
    (stable, unstable), of_a_print = rng.choice(FRAMES), rng.choice([None, None, *PRINTS])
    counts, lines = rng.random() < 0.2, []
    for number, (gross, tare) in enumerate(zip(packs, tares, strict=True), 1):
        g, t, n, early = (str(v).replace(".", mark) for v in (gross, tare, gross - tare, gross - 9))
        if of_a_print:
            lines += [line.format(g=g, t=t, n=n) for line in of_a_print]
        else:
            lines += [unstable.format(early)] if unstable and rng.random() < 0.15 else []
            lines += [stable.format(g)]
        lines += [f"No.  {number:02}", f"Total {sum(packs[:number]):>9} g"] * counts
    lines = [stamp.format(index % 60) + line for index, line in enumerate(lines)]
    foot = [line.format(max(packs)) for line in rng.choice(FEET)]
    answers = {"kind": "gross", "each": "line"}
    return File(saved(rng, rng.choice(HEADS) + lines + foot), packs, answers, bool(of_a_print))


def stream(rng, packs, _tares, _nominal):
    stable, unstable = rng.choice([frame for frame in FRAMES if frame[1]])
    zero, moves, lines = packs[0] * 0, rng.random() < 0.7, []
    for gross in packs:
        lines += [stable.format(zero)] * rng.randint(1, 4)
        rising = [unstable.format((gross * share / 10).quantize(gross)) for share in (3, 8, 11)]
        lines += rising * moves + [stable.format(gross)] * rng.randint(2, 9) + rising[:1] * moves
    stamp = rng.choice(STAMPS)
    lines = [stamp.format(index % 60) + line for index, line in enumerate(lines)]
    return File(saved(rng, rng.choice(HEADS) + lines), packs, {"each": "load"})


TITLES = [
    [],
    [["Imkerei Beispiel GmbH & Co. KG"], []],
    [["Check of 1 kg packs"], ["2026-05-11"], []],
    [
        ["Weighing record"],
        ["Nominal (g)", "500"],
        ["Batch size", "3200"],
        ["Price per kg", "4"],
        [],
    ],
    [["Product", "Lot", "Nominal quantity"], ["Flour", "77", "500"], []],
]
WORDS = [("No.", "Gross", "Tare", "Mean"), ("Nr", "Brutto", "Tara", "Mittelwert")]
WORDS += [("R. br.", "Bruto", "Tara", "Prosek")]


def sheet(rng, packs, tares, nominal):
    in_workbook, in_kg, mark = rng.random() < 0.15, rng.random() < 0.2, rng.choice(".,")
    number, gross, tare, mean = rng.choice(WORDS)
    unit = rng.choice([" (kg)", " [Kgs]", " in kg", "/kg"] if in_kg else ["", " (g)", " in g"])
    gross, tare = gross + unit, tare + unit

    def cell(grams):
        value = Decimal(grams).scaleb(-3 * in_kg)
        return float(value) if in_workbook else f"{value:f}".replace(".", mark)

    values, of_tares = list(map(cell, packs)), list(map(cell, tares))
    answers = {"column": gross, "order": "rows", "decimal_mark": mark, "each": "line"}
    rows = [[n, value] for n, value in enumerate(values, 1)]
    foot = rng.choice(
        [[], [[mean, values[0]]], [[], ["TU1", cell(nominal)], ["TU2", cell(nominal)]]]
    )
    shape = rng.choice(
        ["plain"] * 4 + ["both", "stacked", "beside", "halves", "grid", "turned", "log"]
    )
    if shape == "plain":
        if rng.random() < 0.3:
            rows += [[n, None] for n in range(len(rows) + 1, len(rows) + 4)]
        elif rng.random() < 0.3:
            rows = [[f"A{n}", value] for n, value in rows]
        if in_workbook and rng.random() < 0.5:
            rows.insert(1, [rows[1][0], Struck(cell(packs[1] - 9))])
        rows = [[number, gross], *rows, *foot]
    elif shape == "both":
        rows = [[*row, each] for row, each in zip(rows, of_tares, strict=True)]
        rows = [[number, gross, tare], *rows, *foot]
    elif shape == "stacked":
        above = [[n, value] for n, value in enumerate(of_tares[:3], 1)]
        rows = [[number, tare], *above, *[[]] * rng.randint(0, 2), [number, gross], *rows, *foot]
    elif shape == "beside":
        left = [
            [1, of_tares[0]],
            [2, of_tares[1]],
            [mean, of_tares[0]],
            *[[None, None]] * len(rows),
        ]
        rows = [[*each, None, *row] for each, row in zip(left, rows, strict=False)]
        rows = [[number, tare, None, number, gross], *rows]
    elif shape == "halves":
        half, gap = (len(rows) + 1) // 2, [None] * rng.randint(0, 1)
        right = [*rows[half:], []]
        rows = [[*row, *gap, *each] for row, each in zip(rows[:half], right, strict=False)]
        rows = [[number, gross, *gap, number, gross], *rows]
    elif shape == "grid":
        width = rng.choice([5, 10])
        rows = [[gross], *(values[at : at + width] for at in range(0, len(values), width))]
    elif shape == "turned":
        rows = [[number, *range(1, len(values) + 1)], [gross, *values]]
    else:
        logged = [["09:00:10", "ST", "+", value] for value in values]
        logged.insert(1, ["09:00:05", "US", "+", cell(packs[1] - 9)])
        rows = [["Time", "Status", "Sign", gross], *logged]
    rows = rng.choice(TITLES) + rows
    data = workbook(rows) if in_workbook else saved(rng, as_lines(rows, rng.choice(";,\t")))
    return File(data, packs, answers, shape in ("both", "stacked", "beside", "grid"))


def as_lines(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().splitlines()

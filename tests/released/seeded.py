"""Seeded records that between them take every branch of the calculation."""

import random
from decimal import Decimal

COUNT = 600
NOMINALS = (5, 33, 50, 75, 125, 200, 250, 330, 500, 750, 1000, 1250, 2500, 10_000, 12_500, 20_000)
SIZES = (1, 5, 10, 40, 60, 99, 100, 400, 500, 501, 3200, 3201, 10_000, 10_001)
# The first sample and, where it takes fewer, the mean's: only to weigh about enough packs.
SAMPLES = {
    "double": ((100, 30, 0), (501, 50, 0), (3201, 80, 50)),
    "single": ((100, 50, 30), (501, 80, 50), (3201, 125, 50)),
    "german": ((100, 50, 0), (501, 80, 0), (3201, 125, 0), (10_001, 160, 0)),
    "opened": ((1, 20, 0),),
    "german opened": ((1, 5, 0), (100, 8, 0), (501, 13, 0), (3201, 20, 0), (10_001, 30, 0)),
}


def records(rules=("eu-76-211", "gb-2006", "de-fpackv"), count=COUNT):
    return [_Maker(seed, rules).record() for seed in range(count)]


class _Maker:
    def __init__(self, seed, rules):
        self.chance = chance = random.Random(seed)
        self.rules = chance.choice(rules)
        self.nominal = chance.choice(NOMINALS[: None if self.rules == "gb-2006" else -2])
        self.tne = max(0.015 * self.nominal, min(0.045 * self.nominal, 9))  # roughly
        self.way = chance.choice(["mass"] * 5 + ["pycnometer", "sphere", "meter", "glassware"])
        self.test = chance.choice(["non-destructive"] * 4 + ["destructive", "screening"])
        if self.way == "glassware" and self.often(0.95):
            self.test = chance.choice(["destructive", "screening"])
        self.size = chance.choice(SIZES[6:] if self.often(0.6) else SIZES)
        self.single = self.often(0.4 if self.rules == "gb-2006" else 0.02)
        self.e_mark, self.unfinished = self.often(0.7), self.often(0.15)
        self.step = Decimal(1)

    def often(self, share):
        return self.chance.random() < share

    def read(self, value):
        return f"{max(1, round(Decimal(value) / self.step)) * self.step:f}"

    def record(self):
        unit = "g" if self.way == "mass" else "ml"
        nominal = 3 if self.often(0.005) else self.nominal
        record = {
            "format": 1,
            "rules": self.rules,
            "product": {"name": "Example", "nominal": str(nominal), "unit": unit},
            "batch": {"size": self.size, "test": self.test},
        }
        if not self.e_mark:
            record["product"]["e_mark"] = False
        optional = {
            "end_of_line": (0.9 if self.size > 10_000 else 0.3, True),
            "plan": (self.single, "single"),
            "small_batch_share": (0.3, self.chance.choice(["0", "0.05", "0.1"])),
        }
        record["batch"] |= {name: to for name, (share, to) in optional.items() if self.often(share)}
        record |= self.poured() if self.way == "glassware" else self.weighed()
        statements = {"objections": 0.02, "cautions": 0.05}
        record |= {name: ["An example."] for name, share in statements.items() if self.often(share)}
        return record | ({"in_progress": True} if self.unfinished else {})

    def sample(self):
        """How many packs are measured, and the marks for the mean."""
        if self.test == "screening":
            return self.chance.choice([0 if self.unfinished else 1, 1, 2, 3, 5, 8, 12, 40]), {}
        german = self.rules == "de-fpackv"
        table = "german" if german else "single" if self.single else "double"
        if self.test == "destructive":
            table = "german opened" if german and not (self.e_mark and self.size > 99) else "opened"
        rows = [row for row in SAMPLES[table] if self.size >= row[0]]
        _, n, marked = rows[-1] if rows else (0, self.size, 0)
        marks = sorted(self.chance.sample(range(1, n + 1), marked))
        count = self.chance.choice([n] * 5 + [2 * n if table == "double" else n] * 4 + [n + 2])
        if self.often(0.6 if self.unfinished else 0.03):
            count = self.chance.randrange(2 * n)
        return count, {"mean_sample": marks} if marks and self.often(0.97) else {}

    def contents(self, count):
        mean = self.nominal + self.tne * self.chance.choice([0.5, 0.2, 0, -0.05, -0.1, -0.15, -0.6])
        scatter = self.tne * self.chance.choice([0, 0.1, 0.2, 0.3, 0.3, 0.55])
        contents = [self.chance.gauss(mean, scatter) for _ in range(count)]
        for _ in range(self.chance.choice([0, 0, 0, 1, 1, 2, 3, 4, 7]) if count else 0):
            short = self.chance.choice([1, 1.3, 1.3, 1.8, 2, 2.6])
            contents[self.chance.randrange(count)] = self.nominal - short * self.tne
        return contents

    def temperature(self):
        if self.unfinished and self.often(0.3):
            return {}
        return {"temperature": self.chance.choice(["20"] * 8 + ["19.5", "20.5", "20.6", "6"])}

    def poured(self):
        self.step = Decimal("0.1")
        count, marks = self.sample()
        readings = {"readings": [self.read(content) for content in self.contents(count)], **marks}
        glassware = {
            "capacity": str(2 * self.nominal),
            "division": f"{self.tne / self.chance.choice([2, 10, 20, 20]):.3f}",
            "U": f"{self.tne / 30:.3f}",
            "k": "2",
            "temperature_bound": "0.5",
            "expansion": "0.0002",
            "residue": f"{self.tne / 50:.3f}",
        }
        summary = {"mean": str(self.nominal)}
        return {
            "volume": glassware | self.temperature() | (summary if self.often(0.1) else readings)
        }

    def balance(self):
        heavy = self.nominal > 1250
        most = "60000" if heavy else "5100"
        verified = [
            ("I", [(most, "0.01", "0.001")]),
            ("II", [(most, "1", "0.1") if heavy else (most, "0.1", "0.01")]),
            ("III", [("3000", "1", "1"), ("6000", "2", "2"), ("50000", "5", "5")]),
            ("IIII", [(most, "100", "100") if heavy else ("5000", "5", "5")]),
        ]
        grade, rows = self.chance.choices([*verified, (None, None)], [2, 6, 1, 0.3, 5])[0]
        if grade:
            self.step = Decimal(rows[-1][2]) * (2 if grade == "III" else 1)
            intervals = [dict(zip(("max", "e", "d"), row, strict=True)) for row in rows]
            balance = {"status": "verified", "class": grade, "intervals": intervals}
        else:
            self.step = Decimal("0.01")
            intervals = [
                {"max": "220", "d": "0.001", "a": "0.002", "b": "0.00001"},
                {
                    "max": most,
                    "d": "0.01",
                    "a": self.chance.choice(["0.02", "-0.001"]),
                    "b": "4e-5",
                },
            ]
            balance = {"status": "calibrated", "k": "2", "intervals": intervals}
        return balance | ({"min": "20"} if self.often(0.15) else {})

    def weighed(self):
        parts = {"balances": {"A": self.balance()}}
        density = 1 if self.way == "mass" else self.chance.choice([0.92, 0.998, 1.03, 1.3])
        if self.way != "mass":
            parts["density"] = self.density(density)
        count, marks = self.sample()
        own = self.often(0.5 if self.test == "destructive" else 0.1)
        usual = self.nominal * self.chance.choice([0.02, 0.06, 0.5])
        scatter = self.tne * self.chance.choice([0, 0.02, 0.02, 0.05, 0.05, 0.05, 0.05, 0.15, 0.3])
        n = count if own else self.chance.choice([10] * 6 + [2, 3, 5, 7, 25])
        if self.unfinished and self.often(0.4):
            n = self.chance.choice([0, 1, n + 1])
        tares = [self.read(self.chance.gauss(usual, scatter)) for _ in range(n)]
        packaging = [*map(float, tares), *[usual] * count] if own else [usual] * count
        packs = zip(self.contents(count), packaging, strict=False)
        tare = {"method": "individual" if own else "average", "balance": "A", "readings": tares}
        gross = {
            "balance": "A",
            "readings": [self.read(c * density + t) for c, t in packs],
            **marks,
        }
        if self.often(0.05):
            gross = {"balance": "A", "mean": self.read(self.nominal * density + usual)}
            summary = {"readings": None, "mean": self.read(usual)}
            tare |= summary | ({} if own else {"s": f"{scatter:.3f}", "n": 10})
        if self.often(0.2):
            tare["limit"] = self.chance.choice(["0.2", "0.25"])
        return parts | {"tare": tare, "gross": gross} | self.checks()

    def density(self, density):
        n = self.chance.choice([0, 1, 3] if self.unfinished else [2, 3, 3, 5])
        runs = [self.chance.gauss(density, self.chance.choice([1e-4, 6e-4])) for _ in range(n)]
        part = {"method": self.way, "k": "2", **self.temperature()}
        if self.way == "meter":
            part |= {"U": "0.0001", "readings": [f"{run:.5f}" for run in runs]}
        else:
            readings = [self.read(100.027 * run) for run in runs]
            part |= {"U": "0.031", "balance": "A", "volume": "100.027", "readings": readings}
        if n > 1 and self.often(0.1):
            part |= {"mean": part.pop("readings")[0], "s": "0.0001", "n": 3}
        if self.often(0.1):
            part["value"] = str(density)
        return part | ({"buoyancy": self.often(0.7)} if self.often(0.5) else {})

    def checks(self):
        if self.often(0.8):
            return {}
        moments = self.chance.choice([["before", "after"]] * 3 + [["before", "during"], ["after"]])
        checks = [
            {
                "balance": "A",
                "moment": moment,
                "mass": "1000",
                "u": self.chance.choice(["0.001"] * 5 + ["0.5"]),
                "reading": self.chance.choice(["1000"] * 9 + ["1100"]),
            }
            for moment in moments
        ]
        return {"checks": checks, "checks_required": self.often(0.5)}

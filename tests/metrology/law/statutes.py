"""The legal tables, typed a second time and apart from the product's."""

from typing import NamedTuple


class Row(NamedTuple):
    rules: str
    test: str
    sizes: tuple[int, int]  # the smallest and the largest batch
    first: tuple[int, int, int]  # packs, acceptance number, rejection number
    second: tuple[int, int, int] | None
    mean_n: int
    factor: str
    plan: str | None = None
    e_mark: bool = True

    def __str__(self):
        return f"{self.rules}-{self.plan or self.test}-{self.sizes[0]}-{self.e_mark}"

    def options(self, size):
        """For `by_mass`, with the last packs of the first sample marked."""
        n = self.first[0]
        return {
            "rules": self.rules,
            "test": self.test,
            "size": size,
            "end_of_line": size > 10_000,
            "plan": self.plan,
            "e_mark": self.e_mark,
            "marks": range(n - self.mean_n + 1, n + 1) if self.mean_n < n else None,
        }


WHOLE, OPENED, ANY = "non-destructive", "destructive", 1_000_000
EU, GB, DE = "eu-76-211", "gb-2006", "de-fpackv"

ROWS = [
    *(
        row
        for rules in (EU, GB)
        for row in (
            Row(rules, WHOLE, (100, 500), (30, 1, 3), (30, 4, 5), 30, "0.503"),
            Row(rules, WHOLE, (501, 3200), (50, 2, 5), (50, 6, 7), 50, "0.379"),
            Row(rules, WHOLE, (3201, ANY), (80, 3, 7), (80, 8, 9), 50, "0.379"),
            Row(rules, OPENED, (100, ANY), (20, 1, 2), None, 20, "0.640"),
        )
    ),
    Row(GB, WHOLE, (100, 500), (50, 3, 4), None, 30, "0.503", plan="single"),
    Row(GB, WHOLE, (501, 3200), (80, 5, 6), None, 50, "0.379", plan="single"),
    Row(GB, WHOLE, (3201, ANY), (125, 7, 8), None, 50, "0.379", plan="single"),
    Row(DE, WHOLE, (100, 500), (50, 3, 4), None, 50, "0.379"),
    Row(DE, WHOLE, (501, 3200), (80, 5, 6), None, 80, "0.295"),
    Row(DE, WHOLE, (3201, 10_000), (125, 7, 8), None, 125, "0.234"),
    Row(DE, WHOLE, (10_001, ANY), (160, 8, 9), None, 160, "0.207"),
    Row(DE, OPENED, (10, 99), (5, 0, 1), None, 5, "2.058", e_mark=False),
    Row(DE, OPENED, (100, 500), (8, 0, 1), None, 8, "1.237", e_mark=False),
    Row(DE, OPENED, (501, 3200), (13, 1, 2), None, 13, "0.847", e_mark=False),
    Row(DE, OPENED, (3201, 10_000), (20, 1, 2), None, 20, "0.640", e_mark=False),
    Row(DE, OPENED, (10_001, ANY), (30, 2, 3), None, 30, "0.503", e_mark=False),
    Row(DE, OPENED, (10, 99), (5, 0, 1), None, 5, "2.058"),
    Row(DE, OPENED, (100, ANY), (20, 1, 2), None, 20, "0.640"),
]

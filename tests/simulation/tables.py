"""These functions print shares and tables as Markdown."""

from dataclasses import dataclass, field

from scipy import stats


@dataclass
class Table:
    title: str
    head: list[str]
    rows: list[list[str]] = field(default_factory=list)
    missed: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lines = ["| " + " | ".join(row) + " |" for row in (self.head, *self.rows)]
        lines.insert(1, "|" + "---|" * len(self.head))
        return "\n".join([f"### {self.title}", "", *lines, ""])


def percent(share: float, places: int = 1) -> str:
    return f"{100 * share:.{places}f}"


def with_interval(count: int, trials: int, places: int = 1) -> str:
    """The share is followed by its exact 95 % interval."""
    low, high = stats.binomtest(count, trials).proportion_ci()
    return f"{percent(count / trials, places)} ({percent(low, places)}–{percent(high, places)})"

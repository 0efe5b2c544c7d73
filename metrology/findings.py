"""Findings: every reason for a verdict, and every warning beside it."""

from dataclasses import dataclass
from typing import Literal

from metrology.messages import Message

Severity = Literal["error", "breach", "pending", "warning", "info"]

# An error leaves no verdict; a breach is the trader's; pending is work still to do.
SEVERITIES: tuple[Severity, ...] = ("error", "breach", "pending", "warning", "info")

MOST_PACKS_NAMED = 20


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Severity
    message: Message


def gravest_first(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))


def listed(positions: list[int]) -> str:
    more = " …" if len(positions) > MOST_PACKS_NAMED else ""
    return ", ".join(map(str, positions[:MOST_PACKS_NAMED])) + more

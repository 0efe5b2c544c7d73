"""What a release left in its folder here, and how a result of today is held against it."""

import json
from pathlib import Path

import pytest

FIRST = Path(__file__).parent / "1.0.0"


def frozen(name):
    return [json.loads(line) for line in (FIRST / name).read_text(encoding="utf-8").splitlines()]


def differences(released, now, place="result"):
    """A later release may add fields, reword messages, and say that a newer edition differs."""
    if isinstance(released, dict) and isinstance(now, dict):
        for name in released.keys() - {"message", "source"}:
            yield from differences(released[name], now.get(name, "absent"), f"{place}.{name}")
    elif isinstance(released, list) and isinstance(now, list):
        now = [
            x for x in now if not isinstance(x, dict) or x.get("code") != "newer-edition-differs"
        ]
        if len(released) != len(now):
            yield place, released, now
        for index, pair in enumerate(zip(released, now, strict=False)):
            yield from differences(*pair, f"{place}[{index}]")
    elif now != (pytest.approx(released, rel=1e-10) if type(released) is float else released):
        yield place, released, now

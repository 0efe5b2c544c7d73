"""`python -m tests.released.freeze` keeps this release's results, routes and commands.

Run it once for each release. The files are our own output: they prove nothing about the method,
only that a later release has not changed it.
"""

import json
import os
from importlib.metadata import version
from pathlib import Path

import django

import fillcheck
from tests.released.seeded import records

COMMANDS = (
    *("evaluate", "report", "verify", "readings", "certificate", "weights"),
    *("serve", "demo", "backup", "restore", "audit", "recover"),
)


def outcome(record):
    """The result, or the place that its refusal names."""
    try:
        return {"result": fillcheck.evaluate(record)}
    except fillcheck.BadInput as refusal:
        return {"refused_at": str(refusal.place)}


def routes(resolver=None, prefix=""):
    """Each route's pattern, with the converters that are our own spelt out."""
    from django.urls import URLResolver, get_resolver

    found = {}
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = prefix + entry.pattern.regex.pattern.removeprefix("^")
        found |= routes(entry, pattern) if isinstance(entry, URLResolver) else {entry.name: pattern}
    return found


def commands():
    from django.core.management import get_commands, load_command_class

    def arguments(name):
        parser = load_command_class(get_commands()[name], name).create_parser("fillcheck", name)
        return sorted(
            word for each in parser._actions for word in each.option_strings or [each.dest]
        )

    return {name: arguments(name) for name in COMMANDS}


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    folder = Path(__file__).parent / version("fillcheck")
    lines = (
        json.dumps({"record": record, **outcome(record)}, ensure_ascii=False, separators=(",", ":"))
        for record in records()
    )
    (folder / "results.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")
    offered = {"routes": routes(), "commands": commands()}
    (folder / "offered.json").write_text(json.dumps(offered, indent=1) + "\n")


if __name__ == "__main__":
    main()

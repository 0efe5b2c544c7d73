"""Django's `makemessages`, extended to the messages of the modules that do not use Django."""

from typing import Any

from django.core.management.commands import makemessages


class Command(makemessages.Command):
    xgettext_options = [
        *makemessages.Command.xgettext_options,
        "--keyword=Message",
        "--keyword=BadInput",
    ]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def handle(self, *args: Any, **options: Any) -> None:
        options["ignore_patterns"] += ["tests", "build"]
        options |= {"no_obsolete": True, "no_wrap": True, "add_location": "file"}
        super().handle(*args, **options)

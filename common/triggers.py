"""Migration steps that make the database itself refuse a change.

SQLite drops a table's triggers when a migration rebuilds the table, and refuses to rebuild one that
another table's trigger names: such a migration removes the triggers first and adds them again.
"""

from typing import Any, Literal

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

Event = Literal["INSERT", "UPDATE", "DELETE"]


def refuse(event: Event, table: str, *, because: str, when: str = "TRUE") -> migrations.RunPython:
    """This migration step adds a trigger that refuses `event` on the table.

    `when` is an SQL condition on OLD or NEW that both engines understand.
    """
    name = f"{table}_no_{event.lower()}"

    def add(apps: Any, editor: BaseDatabaseSchemaEditor) -> None:
        if editor.connection.vendor == "sqlite":
            editor.execute(
                f"CREATE TRIGGER {name} BEFORE {event} ON {table} WHEN {when} "
                f"BEGIN SELECT RAISE(ABORT, '{because}'); END"
            )
            return
        editor.execute(
            f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            f"IF {when} THEN RAISE integrity_constraint_violation USING MESSAGE = '{because}'; "
            f"END IF; RETURN {'OLD' if event == 'DELETE' else 'NEW'}; END $$"
        )
        editor.execute(
            f"CREATE TRIGGER {name} BEFORE {event} ON {table} "
            f"FOR EACH ROW EXECUTE FUNCTION {name}()"
        )

    def remove(apps: Any, editor: BaseDatabaseSchemaEditor) -> None:
        if editor.connection.vendor == "sqlite":
            editor.execute(f"DROP TRIGGER IF EXISTS {name}")
        else:
            editor.execute(f"DROP FUNCTION IF EXISTS {name}() CASCADE")

    return migrations.RunPython(add, remove)


def append_only(table: str, *, because: str) -> list[migrations.RunPython]:
    return [refuse("UPDATE", table, because=because), refuse("DELETE", table, because=because)]


def lifted(refusal: migrations.RunPython) -> migrations.RunPython:
    """This step removes the trigger that `refusal` adds, until a later step adds it again."""
    assert refusal.reverse_code
    return migrations.RunPython(refusal.reverse_code, refusal.code)


def settle(editor: BaseDatabaseSchemaEditor) -> None:
    """PostgreSQL alters no table whose updated rows still wait for their deferred checks."""
    if editor.connection.vendor == "postgresql":
        editor.connection.check_constraints()

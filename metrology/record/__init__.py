"""The shape of a record, which knows no law. `docs/reference/record.md` describes it."""

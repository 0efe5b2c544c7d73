"""The record: everything that an inspection's result depends on. `docs/record.md` describes it."""

from metrology.record.whole import Record, parse_record, read_record

__all__ = ["Record", "parse_record", "read_record"]

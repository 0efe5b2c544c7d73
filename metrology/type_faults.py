"""A value of the wrong type or size, in words. Pydantic's own sentences exist only in English."""

from pydantic_core import ErrorDetails

from metrology.messages import Message

_MOMENT = Message("A time like 2026-03-31T14:05:00+02:00 is expected here.")
_LIST = Message("A list in square brackets is expected here.")
# By the beginning of pydantic's name for the fault.
_EXPECTED = {
    "int_": Message("A whole number is expected here, with no quotation marks."),
    "bool_": Message("Write true or false here, with no quotation marks."),
    "string_type": Message("A text between quotation marks is expected here."),
    "list_": _LIST,
    "tuple_": _LIST,
    "date_": Message("A day like 2026-03-31 is expected here."),
    "datetime_": _MOMENT,
    "timezone_": _MOMENT,
}


def fault_in_words(fault: ErrorDetails) -> Message:
    context = fault.get("ctx", {})
    match fault["type"]:
        case "greater_than_equal":
            return Message("This number must be at least %(limit)s.", limit=context["ge"])
        case "less_than_equal":
            return Message("This number must be at most %(limit)s.", limit=context["le"])
        case "too_short" if context["min_length"] == 1:
            return Message("This list must not be empty.")
        case "too_short":
            return Message("At least %(limit)s entries are needed.", limit=context["min_length"])
        case "too_long":
            return Message("At most %(limit)s entries are allowed.", limit=context["max_length"])
        case "string_too_long":
            return Message("At most %(limit)s characters are allowed.", limit=context["max_length"])
    known = (words for start, words in _EXPECTED.items() if fault["type"].startswith(start))
    return next(known, Message("This value does not fit here."))

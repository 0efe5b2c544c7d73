"""One press of a balance's Print key may send several lines, of which one is the reading."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from metrology.messages import Message
from metrology.reading.protocols.base import Kind
from metrology.reading.rows import Question, Row, Seen

EXAMPLES = 3

NAMES: dict[Kind, Message] = {
    "gross": Message("Gross weights"),
    "tare": Message("Tares"),
    "net": Message("Net weights"),
}
_OTHER_KIND: dict[Kind | None, Message] = {
    "gross": Message("A gross weight, which is not the kind that is read."),
    "tare": Message("A tare, which is not the kind that is read."),
    "net": Message("A net weight, which is not the kind that is read."),
    None: Message("Another line of the same print."),
}
_PRINTED_TWICE = Message("The same weighing, printed again.")
_KIND_MISSING = Message("This print has no line of the kind that is read.")


def prints(lines: Sequence[Seen]) -> list[list[int]]:
    """The indexes of each print's weighings are returned. A print ends where a form comes again."""
    found: list[dict[tuple[str, ...], int]] = []
    for index, line in enumerate(lines):
        if line.row.value is not None:
            if not found or line.form in found[-1]:
                found.append({})
            found[-1][line.form] = index
    return [list(forms.values()) for forms in found]


def kinds_in(lines: Iterable[Seen]) -> list[Kind]:
    found = {line.kind for line in lines if line.row.value}
    return [kind for kind in NAMES if kind in found]


def kind_read(lines: Sequence[Seen], rows: Sequence[Row]) -> Kind | None:
    """The `rows` are what has become of the `lines`, one for each."""
    kinds = {line.kind for line, row in zip(lines, rows, strict=True) if row.value}
    return kinds.pop() if len(kinds) == 1 else None


def of_one_kind(lines: Sequence[Seen], wanted: Kind | None) -> list[Seen]:
    """The lines of other kinds are skipped. If there are several kinds, one must be `wanted`."""
    kept, kinds = list(lines), kinds_in(lines)
    groups = prints(lines)
    for group in groups:
        for index in _repeats(lines, group):
            kept[index] = _skipping(lines[index], _PRINTED_TWICE)
    plain = any(line.row.value is not None and not line.kind for line in kept)
    kind = _chosen(kept, kinds, wanted, plain=plain)
    # Where a balance labels only some packs, as after taring, the others are packs too.
    taken = {kind, None} if kind is None or kinds == [kind] != ["tare"] else {kind}
    for group in groups:
        has_it = any(lines[index].kind in taken for index in group)
        for index in group:
            line = kept[index]
            if line.row.value is None or line.kind in taken:
                continue
            if has_it or "tare" in (kind, line.kind):
                kept[index] = _skipping(line, _OTHER_KIND[line.kind])
            else:
                kept[index] = replace(line, row=line.row.refusing(_KIND_MISSING))
    return kept


def _repeats(lines: Sequence[Seen], group: list[int]) -> Iterable[int]:
    """A result line repeats the gross or the net line of its print."""
    first: list[Seen] = []
    for index in sorted(group, key=lambda index: lines[index].kind is None):
        line = lines[index]
        same = (other for other in first if other.row.value == line.row.value)
        if any(
            line.kind == other.kind or (not line.kind and other.kind != "tare") for other in same
        ):
            yield index
        first.append(line)


def _chosen(
    lines: Sequence[Seen], kinds: list[Kind], wanted: Kind | None, *, plain: bool
) -> Kind | None:
    if wanted in kinds:
        return wanted
    if not kinds or (kinds == ["tare"] and plain and wanted != "tare"):
        return None
    values = {
        kind: [line.row.value for line in lines if line.kind == kind and line.row.value is not None]
        for kind in kinds
    }
    if not wanted and all(each == values[kinds[0]] for each in values.values()):
        return kinds[0]
    question = Message("Which lines are the readings?")
    if wanted:
        question = Message("No line is of that kind. Which lines are the readings?")
    raise Question(
        question,
        code="ambiguous-kind",
        argument="kind",
        choices=[(kind, _with_examples(kind, lines)) for kind in kinds],
    )


def _with_examples(kind: Kind, lines: Sequence[Seen]) -> Message:
    texts = [line.row.text.strip() for line in lines if line.kind == kind][:EXAMPLES]
    return Message("%(name)s: %(text)s", name=NAMES[kind], text="; ".join(texts))


def _skipping(line: Seen, why: Message) -> Seen:
    return replace(line, row=line.row.skipping(why), load=None)

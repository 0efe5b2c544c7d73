"""A visit record that a device handed over. It is stored as the trader got it."""

from typing import Annotated, Literal

from pydantic import Field

from inspections.visit_record import Content
from metrology.record.details import Party
from metrology.schema import Count, Strict, parse

OTHER = "other"  # the part of a record that is no test's row
_DECIDING = ("product", "lot", "label", "verdict", "packs", "mean")
_MOST = 3000  # of any list: 100 tests, each with all that a label can lack
Text = Annotated[str, Field(max_length=40_000)]  # a caution may name every product
Texts = Annotated[list[Text], Field(max_length=_MOST)]


class Row(Strict):
    reference: Text
    product: Text
    lot: Text
    label: Text
    verdict: Text
    tone: Literal["good", "bad", "caution", "note", "open"]
    test: Text | None = None
    packs: Annotated[int, Field(strict=True, ge=0, le=10**6)] | None = None
    mean: Text | None = None
    sentence: Text | None = None


class Fault(Strict):
    subject: Text
    text: Text
    source: Text | None = None
    remark: Text | None = None
    photo: Text | None = None


class Told(Strict):
    """These parts come from the device. The server has the others from the form, or itself."""

    number: Count
    handed_over: Text
    department: Party
    trader: Party
    place: Text
    day: Text
    inspectors: Texts
    rules: Text
    tests: Annotated[list[Row], Field(max_length=_MOST)]
    checks: Texts
    cautions: Texts
    to_mend: Annotated[list[Fault], Field(max_length=_MOST)]
    beside_to_mend: Texts
    next: Texts


def told_part(content: Content) -> Content:
    return {name: content[name] for name in Told.model_fields}


def as_told(own: Content, recalled: object) -> Content:
    """Whatever was told otherwise than the server finds it loses its digest, and so is noticed."""
    told = parse(Told, recalled).model_dump(exclude_unset=True)
    photos = {(each["subject"], each["text"]): each.get("photo") for each in own["to_mend"]}
    for fault in (each for each in told["to_mend"] if "photo" in each):
        fault["photo"] = photos.get((fault["subject"], fault["text"])) or ""
    return own | told | {"basis": _basis(own, told), "on_device": True}


def _basis(own: Content, told: Content) -> dict[str, str]:
    ours, theirs = (
        {row["reference"]: [row.get(name) for name in _DECIDING] for row in each["tests"]}
        for each in (own, told)
    )
    differing = {name: "" for name in ours | theirs if ours.get(name) != theirs.get(name)}
    if (own["trader"]["name"], own["place"]) != (told["trader"]["name"], told["place"]):
        differing["visit"] = ""
    if not differing and _faults(own) != _faults(told):
        differing[OTHER] = ""
    return own["basis"] | differing


def _faults(content: Content) -> list[tuple[str, str]]:
    return [(each["subject"], each["text"]) for each in content["to_mend"]]

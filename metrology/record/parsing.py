"""From JSON to a record of the right kind of goods. No law is applied here."""

from collections.abc import Mapping
from typing import Any

from metrology.editions import edition_numbered
from metrology.goods import kinds_of_goods, reading_kinds
from metrology.messages import BadInput, located
from metrology.record.base import FORMAT, Record
from metrology.schema import load_json, parse


def parse_record(data: object) -> Record:
    """A bad record raises `BadInput`, whose text names the place and the cause."""
    if not isinstance(data, Mapping):
        raise BadInput("A JSON object is expected here.", code="object-expected")
    _check_versions(data)
    kinds = kinds_of_goods()
    goods = next((kind for kind in reversed(kinds) if kind.claims(data)), kinds[0])
    parts = {kind.part for kind in reading_kinds().values()}
    given = {name: value for name, value in data.items() if value is not None or name not in parts}
    for name in given:
        if name in parts and name not in goods.model_fields:
            raise BadInput(
                "Such goods have no such part. Their parts are: %(parts)s.",
                code="part-of-other-goods",
                parts=", ".join(name for name in goods.model_fields if name in parts),
            ).at(name)
    return parse(goods, given)


def read_record(data: bytes) -> Record:
    return parse_record(load_json(data))


def under_edition(record: Record, number: int) -> Record:
    """The same readings become a record of that edition. The ℮ mark stays what it was taken for."""
    if number == record.edition:
        return record
    dated = edition_numbered(number).number > 1
    parts = {name: getattr(record, name) for name in type(record).model_fields} | {
        "edition": number,
        "date": (record.date or record.details.measured_on) if dated else None,
        "product": record.product.model_copy(update={"e_mark": record.e_mark}),
    }
    return parse(type(record), parts)


def _check_versions(data: Mapping[str, Any]) -> None:
    """They come first, since a later release's record may have fields that are unknown here."""
    version, edition = data.get("format"), data.get("edition")
    if type(version) is int and version > FORMAT:
        raise BadInput(
            "This version reads format %(known)s only.", code="later-format", known=FORMAT
        ).at("format")
    if type(edition) is int:
        with located("edition"):
            edition_numbered(edition)

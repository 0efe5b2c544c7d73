from decimal import Decimal
from typing import Any, Generic, TypeVar

from django.db import models

SetT = TypeVar("SetT", contravariant=True)
GetT = TypeVar("GetT", covariant=True)


class ExactField(models.Field, Generic[SetT, GetT]):
    """A decimal is stored as its text. SQLite would turn a number into a float, and drop zeros."""

    _pyi_private_set_type: Decimal  # for django-stubs
    _pyi_private_get_type: Decimal

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: object) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else f"{Decimal(value):f}"

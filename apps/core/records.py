"""Parts of models that hold money and history."""

import hashlib
from decimal import Decimal
from typing import Any, NoReturn, TypeVar

from django.db import connection, models

from apps.core.money import CENT, to_cents
from apps.core.transactions import one_at_a_time

ModelT = TypeVar("ModelT", bound=models.Model)


class DollarsField(models.DecimalField):
    """Dollars and cents to the program, and whole cents in the database, where SQLite would keep a float.

    `Sum` gives dollars too. Other arithmetic in a query sees cents.
    """

    def __init__(self, *args: Any, **options: Any) -> None:
        options.update(max_digits=17, decimal_places=2)
        super().__init__(*args, **options)

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, cents: int | Decimal | None, *context: Any) -> Decimal | None:
        return None if cents is None else int(cents) * CENT

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        if value is None or hasattr(value, "as_sql"):
            return value
        return int(to_cents(Decimal(value)) / CENT)

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        return self.get_db_prep_value(value, connection)


def as_key(text: str, longest: int) -> str:
    """Text that fits its column, and still differs from any other. One that is too long ends in its digest."""
    if len(text) <= longest:
        return text
    digest = hashlib.blake2b(text.encode(), digest_size=16).hexdigest()
    return text[: longest - len(digest)] + digest


def highest(model: type[models.Model], column: str) -> Any:
    """Of a column of whole numbers or dates that has no nulls. It goes past the ORM, which is slow to compose it."""
    table, column = map(connection.ops.quote_name, (model._meta.db_table, column))
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {column} FROM {table} ORDER BY {column} DESC LIMIT 1")
        row = cursor.fetchone()
    return row[0] if row else None


def last_number(model: type[models.Model]) -> int:
    return highest(model, str(model._meta.pk.column)) or 0


class Numbered(models.Model):
    """People know it by its id. PostgreSQL's own numbering would skip one for every preview and refusal."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk is not None:
            super().save(*args, **options)
            return
        with one_at_a_time():
            self.pk = last_number(type(self)) + 1
            options["force_insert"] = True
            super().save(*args, **options)


class Unchangeable(Exception):
    """A fault in the program: it tried to change a record that is only ever added to."""


class AppendOnlyQuerySet(models.QuerySet[ModelT]):
    def update(self, **changes: Any) -> NoReturn:
        raise Unchangeable(self.model.__name__)

    def delete(self) -> NoReturn:
        raise Unchangeable(self.model.__name__)


class AppendOnly(models.Model):
    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        if not self._state.adding:
            raise Unchangeable(type(self).__name__)
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise Unchangeable(type(self).__name__)

"""Queries that a worker repeats at every frame. Building one costs far more than running it."""

from typing import Any

from django.db import connection
from django.db.models import QuerySet


class Probe:
    """One column of the first row, as the driver gives it. The SQL is compiled once."""

    def __init__(self, rows: QuerySet[Any], column: str = "pk") -> None:
        self._sql, self._parameters = rows.values_list(column)[:1].query.sql_with_params()

    def first(self) -> Any:
        with connection.cursor() as cursor:
            cursor.execute(self._sql, self._parameters)
            row = cursor.fetchone()
        return row[0] if row else None

"""Model fields with a label in both languages."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from django.db import models

from backend.core.labels import label


def text(english: str, chinese: str, **options: Any) -> models.CharField[str, str]:
    """One line of any length."""
    return models.CharField(label(english, chinese), **options)


def choice(
    english: str, chinese: str, values: Iterable[str], in_chinese: dict[str, str]
) -> models.CharField[str, str]:
    choices = [
        (str(value), label(value.replace("_", " "), in_chinese.get(value, value)))
        for value in values
    ]
    return text(english, chinese, choices=choices)


def number(english: str, chinese: str, **options: Any) -> models.FloatField[float, float]:
    return models.FloatField(label(english, chinese), **options)


def whole(english: str, chinese: str, **options: Any) -> models.BigIntegerField[int, int]:
    return models.BigIntegerField(label(english, chinese), **options)


def created() -> models.DateTimeField[Any, Any]:
    return models.DateTimeField(label("created", "创建时间"), auto_now_add=True)


class NestedField(models.TextField):
    """A list or a record as JSON text. PostgreSQL's own JSON type would drop the sign of -0.0."""


def nested(english: str, chinese: str, example: str) -> NestedField:
    return NestedField(label(english, chinese), help_text=f"JSON: {example}")

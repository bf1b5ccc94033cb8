"""Immutable, numbered texts of a line or a timetable."""

from typing import Any, TypeVar

from django.db import models, transaction

from backend.core.columns import created, whole
from backend.core.labels import label


class Revision(models.Model):
    number = whole("revision", "版本号")
    text = models.TextField(label("file", "文件内容"))
    created_at = created()

    class Meta:
        abstract = True
        ordering = ("-pk",)

    def save(self, *args: Any, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("a revision never changes")
        super().save(*args, **options)


R = TypeVar("R", bound=Revision)


def revise(model: type[R], text: str, **owner: models.Model) -> R:
    """The owner's newest revision if it has this text, else a new one."""
    (row,) = owner.values()
    with transaction.atomic():
        type(row)._default_manager.select_for_update().get(pk=row.pk)
        newest = model._default_manager.filter(**owner).first()
        if newest and newest.text == text:
            return newest
        number = newest.number + 1 if newest else 1
        return model._default_manager.create(number=number, text=text, **owner)

"""Labels in both languages, written side by side, so that no catalogue needs compiling."""

from django.utils.functional import lazy
from django.utils.translation import get_language


def _choose(english: str, chinese: str) -> str:
    return chinese if (get_language() or "").startswith("zh") else english


label = lazy(_choose, str)


def names(singular: str, plural: str, chinese: str) -> tuple[str, str]:
    """A model's `verbose_name` and `verbose_name_plural`."""
    return label(singular, chinese), label(plural, chinese)

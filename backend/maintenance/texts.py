"""What users write in the books."""

from typing import Annotated

from msgspec import Meta

from backend.core.bodies import clean_name
from backend.maintenance.books import bad

Remark = Annotated[str, Meta(max_length=2000)]


def needed(text: str, place: str) -> str:
    if not text.strip():
        raise bad(place, "may not be empty", "不能为空")
    return text.strip()


def both_names(name: str, name_zh: str) -> dict[str, str]:
    """The Chinese one may be left out."""
    chinese = clean_name(name_zh, "name_zh") if name_zh.strip() else ""
    return {"name": clean_name(name), "name_zh": chinese}

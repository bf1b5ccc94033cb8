"""What all commands share."""

from typing import Annotated

from msgspec import Meta, Struct

Number = Annotated[int, Meta(ge=0, le=2**62)]
Car = Annotated[int, Meta(ge=1, le=32)]  # from cab 1


class BaseCommand(Struct, frozen=True, tag_field="kind", forbid_unknown_fields=True):
    @property
    def kind(self) -> str:
        return str(self.__struct_config__.tag)


class BaseFault(BaseCommand, frozen=True, kw_only=True):
    """A fault lasts for `seconds`, or without them until it is ended by its number."""

    seconds: Annotated[float, Meta(gt=0, le=7 * 86_400)] | None = None

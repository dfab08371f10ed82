"""A named tuple with further fields that are no part of the tuple, as in os.stat_result.

Programs unpack and slice the released tuples, so those cannot grow.
"""

from typing import Any, ClassVar, Self


class Wider:
    """Mix it in before the named tuple, and give each further field as a class attribute with its default."""

    further: ClassVar[tuple[str, ...]]

    def __new__(cls, *values: Any, **named: Any) -> Self:
        further = {name: named.pop(name) for name in cls.further if name in named}
        self = super().__new__(cls, *values, **named)
        vars(self).update({name: value for name, value in further.items() if value != getattr(cls, name)})
        return self

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and vars(self) == getattr(other, "__dict__", {})

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __repr__(self) -> str:
        return super().__repr__()[:-1] + "".join(f", {name}={value!r}" for name, value in vars(self).items()) + ")"

    def _asdict(self) -> dict[str, Any]:
        """With those of the further fields that are set."""
        fields: dict[str, Any] = super()._asdict()  # type: ignore[misc]
        return fields | vars(self)

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**(self._asdict() | changes))

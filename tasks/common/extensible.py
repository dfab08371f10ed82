"""A named tuple with optional further fields.

Programs unpack the released tuples, so one that uses no further field has its released length. One that uses any
holds them all. Either way nothing is lost by unpacking: `Step(*step) == step`.
"""

from typing import Any, ClassVar, Self


class Extensible:
    """Mix it in before the named tuple, and give each further field as a class attribute with its default."""

    further: ClassVar[tuple[str, ...]]
    _defaults: ClassVar[tuple[Any, ...]]
    _names: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        fields: tuple[str, ...] = cls._fields  # type: ignore[attr-defined]
        cls._names, cls._defaults = (*fields, *cls.further), tuple(getattr(cls, name) for name in cls.further)
        for index, (name, default) in enumerate(zip(cls.further, cls._defaults, strict=True), len(fields)):
            setattr(cls, name, _field(index, default))

    def __new__(cls, *values: Any, **named: Any) -> Self:
        count = len(cls._names) - len(cls.further)
        given = values[count:]
        rest = zip(cls.further[len(given) :], cls._defaults[len(given) :], strict=True)
        further = (*given, *(named.pop(name, default) for name, default in rest))
        if len(further) > len(cls.further):
            raise TypeError(f"{cls.__name__} takes at most {len(cls._names)} values")
        short = super().__new__(cls, *values[:count], **named)
        return short if further == cls._defaults else tuple.__new__(cls, (*short, *further))  # type: ignore[type-var,misc]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._asdict().items())})"

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._names, self, strict=False))  # type: ignore[call-overload]

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**(self._asdict() | changes))


def _field(index: int, default: Any) -> property:
    return property(lambda self: self[index] if len(self) > index else default)

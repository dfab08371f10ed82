"""How a setting is declared: once, as a field of a pydantic dataclass.

The flags, the keys of scenario.toml, the UI's form and the SQL parameters are all made from `fields(group)`, by name.
"""

import dataclasses
from collections.abc import Callable
from types import MappingProxyType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, dataclass_transform, get_args, get_origin

import pydantic

from unitplan.tasks.common.errors import InputError

T = TypeVar("T")

# Neither takes text or a flag, so `seed = true` is refused and not read as 1.
Whole = Annotated[int, pydantic.Strict()]
Number = Annotated[float, pydantic.Strict(), pydantic.AllowInfNan(False)]

_LIMITS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


def setting(default: Any, meaning: str, **about: Any) -> Any:
    """A field of a group of `settings`. A default that is a function makes the value, and `...` requires one.

    `about` may hold pydantic's limits (ge, gt, le, lt), and:

    - `subject` and `wanted`, for the sentence "SUBJECT must be WANTED, not ...";
    - `flag` and `value`, where the flag is not the name, or its value needs a better word than N, X or TEXT;
    - `kind`, the kind of table column whose reader takes its value from scenario.toml.
    """
    metadata = {"help": meaning, **about}
    if callable(default):
        return dataclasses.field(default_factory=default, metadata=metadata)
    return dataclasses.field(default=dataclasses.MISSING if default is ... else default, metadata=metadata)


@dataclass_transform(frozen_default=True)
def settings(subject: str = "{}") -> Callable[[type[T]], type[T]]:
    """Make a class a frozen group of settings that raises InputError for a bad value. `subject` words its name."""

    def checked(cls: Any, values: Any, build: Callable[[Any], Any]) -> Any:
        try:
            return build(values)
        except pydantic.ValidationError as error:
            problem = error.errors()[0]
            name = str(problem["loc"][0])
            field = next((field for field in dataclasses.fields(cls) if field.name == name), None)
            if field is None:
                raise InputError(f"There is no setting {name!r}.") from None
            named = field.metadata.get("subject", subject.format(name))
            raise InputError(f"{named} must be {wanted(field)}, not {problem['input']!r}.") from None

    def declare(cls: Any) -> Any:
        cls._checked = pydantic.model_validator(mode="wrap")(classmethod(checked))  # type: ignore[arg-type]
        group = pydantic.dataclasses.dataclass(cls, frozen=True, config=pydantic.ConfigDict(extra="forbid"))
        for field in dataclasses.fields(group):
            field.metadata = MappingProxyType({**field.metadata, **_typed(field.type)})
        return group

    return declare


def wanted(field: dataclasses.Field[Any]) -> str:
    """What a setting's value must be, in words."""
    about = field.metadata
    if "wanted" in about:
        return str(about["wanted"])
    if "choices" in about:
        return f"one of {', '.join(about['choices'])}"
    kind = {int: "a whole number", float: "a number", bool: "true or false", tuple: "text, or a list of texts"}
    within = limits(field)
    return " ".join(filter(None, [kind.get(about["type"], "text"), "of" * within.startswith("at"), within]))


def limits(field: dataclasses.Field[Any]) -> str:
    """Such as `at least 1 and at most 100`."""
    return " and ".join(f"{words} {field.metadata[key]}" for key, words in _LIMITS.items() if key in field.metadata)


def _typed(annotation: Any) -> dict[str, Any]:
    """The plain `type` under an annotation, and its `choices` if it lists them."""
    origin = get_origin(annotation)
    if origin in (Annotated, Union, UnionType):
        return _typed(get_args(annotation)[0])
    return {"type": str, "choices": get_args(annotation)} if origin is Literal else {"type": origin or annotation}

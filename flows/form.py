"""The fields of the Prefect UI's form that come from declared settings.

They have types but no limits: each setting's group checks its value, in the command line's words.
"""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import Field as Setting
from dataclasses import fields
from functools import wraps
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, create_model

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides

T = TypeVar("T")
TYPED_AS: dict[type, str] = {dict: ", such as E4=12, E3=8", tuple: ". Put commas between them"}


def _optional(setting: Setting[Any]) -> Any:
    """A blank leaves the setting to the scenario."""
    about = setting.metadata
    plain: dict[type, Any] = {dict: str | dict[str, int], tuple: str | list[str]}
    return (Literal[about["choices"]] if "choices" in about else plain.get(about["type"], about["type"])) | None


def _search_fields() -> dict[str, Any]:
    return {
        each.name: (_optional(each), Field(None, description=each.metadata["help"], json_schema_extra={"position": at}))
        for at, each in enumerate(fields(SearchSettings))
    }


if TYPE_CHECKING:
    Search = BaseModel
else:
    Search = create_model("Search", __config__=ConfigDict(extra="forbid"), **_search_fields())


def with_what_ifs(function: Callable[..., T]) -> Callable[..., T]:
    """Give a function's `**what_if` a parameter for each what-if, and describe each.

    Programs pass arguments by place. So the first four what-ifs follow its first two parameters, and the rest come
    after all but its keyword-only ones.
    """
    own = [each for each in inspect.signature(function).parameters.values() if each.kind != each.VAR_KEYWORD]
    added = [
        inspect.Parameter(each.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None, annotation=_optional(each))
        for each in fields(Overrides)
    ]
    in_order = [*own[:2], *added[:4], *own[2:], *added[4:]]
    signature = inspect.signature(function).replace(parameters=sorted(in_order, key=lambda each: each.kind))

    @wraps(function)
    def spelled_out(*args: Any, **kwargs: Any) -> T:
        return function(**signature.bind(*args, **kwargs).arguments)

    described = "".join(f"\n    {each.name}: What if: {_help(each)}." for each in fields(Overrides))
    spelled_out.__doc__ = inspect.cleandoc(function.__doc__ or "") + described
    spelled_out.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
    vars(spelled_out)["__signature__"] = signature
    return spelled_out


def what_if_of(form: dict[str, Any]) -> Overrides | None:
    """The what-if that a filled form asks for; None if there is none."""
    what_if = Overrides(**filled_in(form, fields(Overrides)))
    return None if what_if == Overrides() else what_if


def filled_in(form: dict[str, Any], settings: Iterable[Setting[Any]]) -> dict[str, Any]:
    """By name, the values of those settings that are not blank. Their group has yet to check them."""
    filled = [each for each in settings if form.get(each.name) is not None]
    return {each.name: _read(form[each.name], each.metadata["type"]) for each in filled}


def _help(setting: Setting[Any]) -> str:
    return str(setting.metadata["help"]) + TYPED_AS.get(setting.metadata["type"], "")


def _read(value: Any, kind: type) -> Any:
    """A list or a mapping may be typed as for its flag, or an item to a line. What is amiss is left for Overrides."""
    if kind not in TYPED_AS or not isinstance(value, str):
        return value
    items = [item.strip() for item in re.split(r"[|\n]" if "|" in value else r"[,\n]", value) if item.strip()]
    if kind is tuple:
        return items
    pairs = ((item, *map(str.strip, item.rpartition("=")[::2])) for item in items)
    return {name: (int(count) if count.isdecimal() else count) if name else item for item, name, count in pairs}

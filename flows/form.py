"""The fields of the Prefect UI's form that come from declared settings.

They have types but no limits: each setting's group checks its value, in the command line's words.
"""

import inspect
from collections.abc import Callable
from dataclasses import Field as Setting
from dataclasses import fields
from functools import wraps
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, create_model

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides

T = TypeVar("T")


def _optional(setting: Setting[Any]) -> Any:
    """A blank leaves the setting to the scenario."""
    about = setting.metadata
    plain: dict[type, Any] = {dict: dict[str, int], tuple: list[str]}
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

    described = "".join(f"\n    {each.name}: What if: {each.metadata['help']}." for each in fields(Overrides))
    spelled_out.__doc__ = inspect.cleandoc(function.__doc__ or "") + described
    spelled_out.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
    vars(spelled_out)["__signature__"] = signature
    return spelled_out


def what_if_of(form: dict[str, Any]) -> Overrides | None:
    """The what-if that a filled form asks for; None if there is none."""
    what_if = Overrides(**{each.name: form[each.name] for each in fields(Overrides) if form.get(each.name) is not None})
    return None if what_if == Overrides() else what_if

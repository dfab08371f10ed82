"""Flags for declared settings. Values are read as text, so that a bad one gets a line and not the whole usage."""

import argparse
from collections.abc import Iterable
from dataclasses import MISSING, Field
from typing import Any

Setting = Field[Any]


def add_flags(group: "argparse._ActionsContainer", settings: Iterable[Setting]) -> None:
    """A flag for each setting. One for a list or a mapping may be repeated."""
    for setting in settings:
        about, many = setting.metadata, setting.metadata["type"] in (tuple, dict)
        value = about.get("value") or "|".join(about.get("choices", ())) or {int: "N", float: "X"}.get(about["type"])
        silent = many or setting.default in (None, MISSING) or "default" in about["help"]
        group.add_argument(
            flag_of(setting),
            dest=_stored_as(setting),
            metavar=value or "TEXT",
            action="append" if many else "store",
            help=about["help"] + "; may be repeated" * many + ("" if silent else f" (default: {setting.default})"),
        )


def flag_of(setting: Setting) -> str:
    return str(setting.metadata.get("flag", f"--{setting.name.replace('_', '-')}"))


def given(args: argparse.Namespace, settings: Iterable[Setting]) -> dict[str, Any]:
    """By name, the values of the flags that were given. Their group has yet to check them."""
    texts = ((setting, getattr(args, _stored_as(setting))) for setting in settings)
    return {setting.name: _value(text, setting) for setting, text in texts if text is not None}


def _stored_as(setting: Setting) -> str:
    return flag_of(setting).removeprefix("--").replace("-", "_")


def _value(text: Any, setting: Setting) -> Any:
    kind = setting.metadata["type"]
    if kind is dict:
        pairs = ((item, *item.rpartition("=")) for item in _items(text))
        return {name.strip(): _read(count, int) if name else item for item, name, _, count in pairs}
    if kind is tuple:  # its `value` says whether commas part items: a route's name may hold one
        return tuple(_items(text) if "," in setting.metadata.get("value", "") else text)
    return _read(text, kind)


def _read(text: str, kind: type) -> Any:
    try:
        return kind(text)
    except ValueError:
        return text  # for its group to refuse, in its own words


def _items(lists: list[str]) -> list[str]:
    """Each list's items. A list that holds a `|` is split there alone, so that an id may hold a comma."""
    items = (item.strip() for text in lists for item in text.split("|" if "|" in text else ","))
    return [item for item in items if item]

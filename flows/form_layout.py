"""How the Prefect UI shows a deployment's form: the date and the what-ifs first, and the search folded away.

The UI draws the same JSON schema that the server checks parameters against, so a field keeps all that it has accepted.
It has no folds, but shows an `anyOf` as tabs, and opens the one that fits the value.
"""

from dataclasses import fields
from typing import Any

from unitplan.tasks.ingest.overrides import Overrides

Schema = dict[str, Any]

FIRST = ["date", *(each.name for each in fields(Overrides)), "days", "cyclic", "start_from", "after", "search"]


def lay_out(form: dict[str, Schema], search: Schema, served: dict[str, Any]) -> None:
    """Change the flow's own fields in place. `served` holds the deployment's settings of the search."""
    for field in search["properties"].values():
        _show_as_blank(field)
    for name, field in form.items():
        if name == "search":
            _fold(field, search, served)
        else:
            _show_as_blank(field)
    for position, name in enumerate(dict.fromkeys([*FIRST, *form])):
        form[name]["position"] = position


def lay_out_replan(form: dict[str, Schema]) -> None:
    """Likewise. The scenario goes last, with the other fields that `serve` has filled in."""
    for position, name in enumerate(sorted(form, key=lambda name: name == "scenario")):
        _show_as_blank(form[name])
        form[name]["position"] = position


def _show_as_blank(field: Schema) -> None:
    """The UI hides an `X | None` behind a choice of type. An X with no default is a plain box that may stay blank."""
    if field.get("default", ...) is not None:
        return
    del field["default"]
    kinds = [kind for kind in field.pop("anyOf") if kind.get("type") != "null"]
    if any(kind.get("format") == "date" for kind in kinds):  # the UI's calendar drops any text but YYYY-MM-DD, unsaid
        field["type"] = "string"
    elif kinds[1:]:  # text for a person, and a list or a mapping for a program
        others = [kind for kind in kinds if kind["type"] != "string"]
        field["anyOf"] = [
            {"title": "Text", "type": "string"},
            {"title": "JSON", "if": {"type": "null"}, "else": others[0]},
        ]
    else:
        field.update(kinds[0])


def _fold(field: Schema, search: Schema, served: dict[str, Any]) -> None:
    """The first tab has no fields. The others start from the deployment's settings, which they replace whole."""
    settings = search["properties"]
    for name in served.keys() & settings.keys():
        settings[name]["default"] = served[name]
    common = {name: each for name, each in settings.items() if not each["description"].startswith("paper:")}
    as_served = ", ".join(f"{name} {value}" for name, value in served.items())
    field.pop("default")
    field["anyOf"] = [
        {"title": "As served", "type": "object", "const": served, "description": as_served},
        search | {"title": "Change", "properties": common},
        {"title": "With the paper's settings", "$ref": "#/definitions/Search"},
        {"title": "As the scenario says", "type": "null"},
    ]

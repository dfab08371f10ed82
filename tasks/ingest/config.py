"""The settings in scenario.toml, checked, with their defaults."""

import datetime
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from unitplan.tasks.common.declaring import limits, wanted
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.period import PeriodSettings
from unitplan.tasks.ingest.replan_settings import ReplanSettings
from unitplan.tasks.ingest.rule_settings import RuleSettings, column_of
from unitplan.tasks.ingest.suggest import did_you_mean
from unitplan.tasks.ingest.tables.cells import Unreadable, clean
from unitplan.tasks.ingest.tables.suspect_values import suspect_duration
from unitplan.tasks.ingest.tables.table import reader
from unitplan.tasks.ingest.tables.times import TimeStyle
from unitplan.tasks.ingest.timetable import TimetableSettings
from unitplan.tasks.ingest.toml_file import read_toml

_KEYS = {
    "": ["name", "date", "timetable", "rules", "period", "search", "replan"],
    "rules": [setting.name for setting in fields(RuleSettings)],
    "period": [setting.name for setting in fields(PeriodSettings)],
    "search": [setting.name for setting in fields(SearchSettings)],
    "replan": [setting.name for setting in fields(ReplanSettings)],
}
_PAPER_KEYS = [setting.name for setting in fields(SearchSettings) if setting.metadata["help"].startswith("paper:")]


@dataclass
class Config:
    """A setting with a fault keeps its default, so that the tables can still be checked."""

    name: str
    date: datetime.date | None = None
    has_timetable: bool = False
    timetable: TimetableSettings | None = None
    rules: dict[str, Any] = field(default_factory=dict)  # under their staged names: durations are seconds
    period: PeriodSettings = field(default_factory=PeriodSettings)
    search: dict[str, Any] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    replan: ReplanSettings = field(default_factory=ReplanSettings)

    def fault(self, message: str) -> None:
        self.faults.append(f"scenario.toml: {message}")


def read_config(folder: Path) -> Config:
    """The folder's settings. Raises InputError only if the file is not TOML."""
    given, notes = read_toml(folder)
    config = Config(folder.name, has_timetable="timetable" in given, notes=notes)
    _known(config, given, "", _KEYS[""])
    name = given.get("name", folder.name)
    if type(name) in (str, int) and str(name).strip():
        config.name = clean(str(name))
    else:
        config.fault(f'name = {name!r} is not a name. Write text, as in name = "north".')
    if "date" in given:
        try:
            config.date = datetime.date.fromisoformat(str(given["date"]).strip().removesuffix(" 00:00:00"))
        except ValueError:
            config.fault(f"date = {str(given['date'])!r} is not a date. Write YYYY-MM-DD, as in date = 2026-03-02.")
    _read_rules(config, _known(config, given.get("rules", {}), "rules", _KEYS["rules"]))
    for section in ("period", "replan"):
        for key, value in _known(config, given.get(section, {}), section, _KEYS[section]).items():
            try:
                setattr(config, section, replace(getattr(config, section), **{key: value}))
            except InputError as error:
                config.fault(f"[{section}] {error}")
    for key, value in _known(config, given.get("search", {}), "search", _KEYS["search"]).items():
        try:
            SearchSettings(**{key: value})
            config.search[key] = value
        except InputError as error:
            config.fault(f"[search] {error}")
    if config.search.get("method") != "paper" and (idle := [key for key in config.search if key in _PAPER_KEYS]):
        config.notes.append(f'scenario.toml: [search] {", ".join(idle)}: used only with method = "paper".')
    if config.has_timetable:
        _read_timetable(config, given["timetable"])
    return config


def _known(config: Config, given: Any, section: str, keys: list[str]) -> dict[str, Any]:
    """The section's known keys. Each other key is a fault."""
    if not isinstance(given, dict):
        config.fault(f"{section} must be a section: a line [{section}], with its keys below it.")
        return {}
    for key in given:
        if key not in keys:
            home = next((name for name in _KEYS if key in _KEYS[name]), None)
            moves = f"It belongs under [{home}]." if home else "It belongs at the top, above every [section]."
            advice = did_you_mean(key, keys) if home is None else moves
            config.fault(f"unknown key {key!r}{f' in [{section}]' if section else ''}. {advice}")
    return {key: value for key, value in given.items() if key in keys}


def _read_rules(config: Config, given: dict[str, Any]) -> None:
    rules = RuleSettings()
    for setting in fields(rules):
        if (value := given.get(setting.name)) is None:
            continue
        read = reader(column_of(setting), None, TimeStyle())
        try:
            rules = replace(rules, **{setting.name: read(str(value) if isinstance(value, list | dict) else value)})
            if setting.metadata["kind"] == "minutes" and (doubt := suspect_duration(value)):
                config.notes.append(f"scenario.toml: [rules] {setting.name} = {value!r} {doubt}")
        except Unreadable as reason:
            config.fault(f"[rules] {setting.name} = {value!r} {reason}")
        except InputError:
            config.fault(f"[rules] {setting.name} = {value!r} must be {limits(setting) or wanted(setting)}.")
    config.rules = rules.parameters()


def _read_timetable(config: Config, given: Any) -> None:
    faults_before = len(config.faults)
    keys = _known(config, given, "timetable", [setting.name for setting in fields(TimetableSettings)])
    if not isinstance(keys.get("file"), str):
        config.fault('[timetable] needs the name of a GTFS or CIF file, as in file = "gtfs.zip".')
    if len(config.faults) == faults_before:
        try:
            config.timetable = TimetableSettings(**keys)
        except InputError as error:
            config.fault(str(error).removeprefix("scenario.toml: "))

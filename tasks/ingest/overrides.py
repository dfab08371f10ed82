"""What-if changes to a scenario, for one run."""

import json
from dataclasses import asdict
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from unitplan.tasks.common.declaring import Number, Whole, setting, settings
from unitplan.tasks.ingest.rule_settings import WhenShort
from unitplan.tasks.ingest.suggest import did_you_mean
from unitplan.tasks.ingest.tables.numbers import LARGEST
from unitplan.tasks.ingest.tables.times import LONGEST_S


def _whole(value: object) -> object:
    """A count out of a DataFrame may be a float."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


@settings()
class Overrides:
    """Each is laid over the scenario's own values. A bad value raises InputError at once."""

    available: dict[str, Annotated[Whole, Field(ge=0, le=LARGEST), BeforeValidator(_whole)]] = setting(
        dict,
        "the units available, by type",
        value="TYPE=N",
        subject="The units available of a type",
        wanted="a whole number from 0, as in E4=12",
    )
    demand_scale: Number | None = setting(
        None,
        "multiply every trip's demand, such as by 1.1",
        subject="The demand scale",
        wanted="from 0 to 1000, such as 1.1",
        ge=0,
        le=1000,
    )
    min_turnaround: Number | None = setting(
        None,
        "the least turnaround everywhere, in minutes",
        value="MINUTES",
        subject="The turnaround",
        wanted="from 0 minutes to a week",
        ge=0,
        le=LONGEST_S / 60,
    )
    cancel: tuple[str, ...] = setting(
        (), "trips that do not run, by train number or id; TRIP@YYYY-MM-DD for one date", value="TRIP,..."
    )
    when_short: WhenShort | None = setting(None, "with too few units: stop, shorten trains, or cancel them too")
    buffer: Number | None = setting(
        None,
        "the slack that a connection should have, in minutes",
        value="MINUTES",
        subject="The buffer",
        wanted="from 0 minutes to a week",
        ge=0,
        le=LONGEST_S / 60,
    )
    units: Annotated[Whole, BeforeValidator(_whole)] | None = setting(
        None,
        "the most units of all types together",
        subject="The cap on units",
        wanted="a whole number from 0, such as 40",
        ge=0,
        le=int(LARGEST),
    )
    stop: tuple[str, ...] = setting((), "the ids of units in the fleet table that are out of service", value="UNIT,...")
    max_shift: Annotated[Whole, BeforeValidator(_whole)] | None = setting(
        None,
        "let every trip move by up to so many minutes either way, unless its own columns say less",
        value="MINUTES",
        subject="The most that a trip may move",
        wanted="a whole number of minutes from 0 to 60, such as 3",
        ge=0,
        le=60,
    )

    def parameters(self) -> dict[str, Any]:
        """As SQL takes them: each is $what_if_NAME, and a mapping is JSON."""
        return {
            f"what_if_{name}": json.dumps(value) if isinstance(value, dict) else value
            for name, value in asdict(self).items()
        }

    def unknown_types(self, unit_types: list[str]) -> list[str]:
        """A fault for each type named here that the scenario lacks."""
        return [
            f"What-if: there is no unit type {name!r} to make available. {did_you_mean(name, unit_types)}"
            for name in self.available
            if name not in unit_types
        ]

    def unknown_trips(self, trips: list[str]) -> list[str]:
        """A fault for each trip named here that does not run."""
        return [
            f"What-if: there is no trip {name!r} to cancel on this day. {did_you_mean(name, trips)}"
            for name in self.cancel
            if name not in trips
        ]

    def unknown_units(self, units: list[str]) -> list[str]:
        """A fault for each unit named here that the fleet lacks."""
        if self.stop and not units:
            return [
                f"What-if: {', '.join(self.stop)} cannot be stopped, for the scenario has no fleet table. Add "
                "fleet.csv, with the columns unit_id, unit_type and location, or make fewer of a type available."
            ]
        return [
            f"What-if: there is no unit {name!r} in the fleet to stop. {did_you_mean(name, units)}"
            for name in self.stop
            if name not in units
        ]

"""The `[rules]` table: the defaults of trips and locations, and the rules that belong to neither."""

from dataclasses import Field, fields
from typing import Any, Literal

from unitplan.tasks.common.declaring import setting, settings
from unitplan.tasks.ingest.columns import Column

WhenShort = Literal["stop", "shorten", "cancel"]


@settings()
class RuleSettings:
    """Each value is read like a cell of its `kind`. So durations are written in minutes, and held in seconds."""

    min_turnaround: float = setting(300.0, "the least stand between two moves", kind="minutes", ge=0)
    coupling_time: float = setting(300.0, "for each coupling", kind="minutes", ge=0)
    decoupling_time: float = setting(180.0, "for each decoupling", kind="minutes", ge=0)
    max_wait: float | None = setting(None, "the longest stand between two moves", kind="minutes", ge=0)
    max_units: int = setting(3, "in a train", kind="whole", ge=1, le=100)
    max_cars: int | None = setting(None, "in a train", kind="whole", ge=1)
    coupling_cost: float = setting(20.0, "for each coupling and each decoupling", kind="number", ge=0)
    overnight_balance: bool = setting(False, "as many units end the day at each location as start it", kind="flag")
    unit_order: bool = setting(False, "the order of a train's units counts when it parts or joins", kind="flag")
    shunt_time: float = setting(900.0, "for a block that has another in its way", kind="minutes", ge=0)
    when_short: WhenShort = setting("stop", "with too few units: stop, shorten trains, or cancel them too", kind="text")
    buffer: float = setting(0.0, "the slack that a connection should have", kind="minutes", ge=0)
    tight_cost: float = setting(10.0, "for each minute of slack under the buffer", kind="number", ge=0)
    mean_delay: float = setting(120.0, "the mean time that a trip loses on its way", kind="minutes", ge=0)
    max_earlier: int = setting(0, "whole minutes by which a trip may be moved earlier", kind="whole", ge=0, le=720)
    max_later: int = setting(0, "whole minutes by which a trip may be moved later", kind="whole", ge=0, le=720)
    headway: float = setting(180.0, "a shift that brings two trains closer gets a warning", kind="minutes", ge=0)
    load_factor: float = setting(1.0, "counted passengers for each seat", kind="number", ge=0.01, le=100)
    count_percentile: float = setting(85.0, "of the peak loads of a train counted often", kind="number", ge=0, le=100)

    def parameters(self) -> dict[str, Any]:
        """As SQL takes them, under their staged names."""
        return {column_of(field).staged_name: getattr(self, field.name) for field in fields(self)}


def column_of(field: Field[Any]) -> Column:
    """The column whose reader takes this setting's value."""
    return Column(field.name, field.metadata["kind"], is_limit=field.default is None)

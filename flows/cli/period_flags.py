"""`--days` and `--cyclic`, for each command that reads a scenario."""

import argparse
from dataclasses import fields

from unitplan.flows.cli.flags import add_flags, given
from unitplan.tasks.ingest.period import PeriodOverride

_DAYS, _CYCLIC = fields(PeriodOverride)


def add_period_flags(group: "argparse._ActionsContainer") -> None:
    add_flags(group, [_DAYS])
    group.add_argument("--cyclic", action=argparse.BooleanOptionalAction, help=_CYCLIC.metadata["help"])


def period_flags(args: argparse.Namespace) -> PeriodOverride | None:
    """What the flags lay over [period]; None if neither was given."""
    period = PeriodOverride(**given(args, [_DAYS]), cyclic=args.cyclic)
    return None if period == PeriodOverride() else period

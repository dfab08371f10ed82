"""`unitplan serve`: plan every night, and on demand from the Prefect UI."""

import argparse
import json
import logging
import signal
from dataclasses import asdict
from pathlib import Path
from zoneinfo import available_timezones

from tzlocal import get_localzone_name

from unitplan.flows.chaining import AUTO, as_a_night
from unitplan.flows.cli.period_flags import add_period_flags, period_flags
from unitplan.flows.cli.run import add_search_arguments, search_flags
from unitplan.flows.launch import refuse_unfit_method
from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.environment import prepare_prefect
from unitplan.flows.schedule import check_cron, next_run
from unitplan.tasks.common.errors import InputError, UnitplanError
from unitplan.tasks.ingest.folder import scenario_folder
from unitplan.tasks.ingest.period import PeriodOverride

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The search's flags set the defaults of every run's form."""
    parser.add_argument("scenarios", metavar="SCENARIO", nargs="+", help="a scenario's folder, or demo")
    parser.add_argument("--cron", metavar="C", default="0 22 * * *", help='when to plan (default: "0 22 * * *")')
    parser.add_argument("--timezone", metavar="Z", help="such as Europe/London (default: this machine's)")
    parser.add_argument("--port", metavar="P", type=int, default=4200, help="of the server, if one is started")
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("results"), help="default: results")
    parser.add_argument("--at-once", metavar="N", type=int, default=1, help="runs in progress at once (default: 1)")
    parser.add_argument("--dask", metavar="ADDRESS", help="send the sub-solves to this Dask scheduler")
    add_period_flags(parser)
    parser.add_argument(
        "--after",
        metavar="auto|latest|none",
        help="whether each night starts where the last one ends (default: auto, wherever there is a fleet table)",
    )
    add_search_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    """Serve until stopped."""
    timezone = args.timezone or get_localzone_name() or "UTC"
    _check(args, timezone)
    scenarios = _named(args.scenarios)
    form = {"out": str(args.out.resolve()), "timezone": timezone, "search": search_flags(args), "dask": args.dask}
    form = {name: value for name, value in (form | {"after": args.after}).items() if value}
    period = period_flags(args) or PeriodOverride()
    form |= {name: value for name, value in asdict(period).items() if value is not None}
    for folder in scenarios.values():
        after = None if args.after == "none" else args.after or AUTO
        refuse_unfit_method(as_a_night(RunRequest(folder, search=search_flags(args), period=period, after=after)))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    check_cron(args.cron, timezone)

    prepare_prefect(meanwhile=["unitplan.flows.serving"], ui=True, port=args.port, out=args.out.resolve())
    from prefect.settings import get_current_settings

    from unitplan.flows.serving import advising, nightly, on_demand, serve_deployments

    deployments = [nightly(name, args.cron, form | {"scenario": folder}) for name, folder in scenarios.items()]
    for further in (on_demand, advising):
        deployments += [further(name, form | {"scenario": folder}) for name, folder in scenarios.items()]
    settings = get_current_settings()
    announced = False

    def announce() -> None:
        nonlocal announced
        coming = next_run(args.cron, timezone)  # anew: the server has taken a while to start
        facts = {"ui_url": settings.ui_url, "api_url": settings.api.url, "deployments": list(scenarios)}
        text = f"Prefect UI: {settings.ui_url}\nNext run: {coming:%A %Y-%m-%d %H:%M} ({timezone})"
        print(json.dumps(facts | {"next_run": coming.isoformat()}) if args.json else text, flush=True)
        log.info('Planning the next day of %s at "%s" (%s). Ctrl-C stops.', ", ".join(scenarios), args.cron, timezone)
        announced = True

    try:
        serve_deployments(deployments, args.at_once, announce)
    except UnitplanError as error:
        if not announced:
            raise
        log.error("%s", error)  # standard output has had its one JSON object
        return error.exit_status
    return 0


def _check(args: argparse.Namespace, timezone: str) -> None:
    if timezone not in available_timezones():
        raise InputError(f"--timezone must be a name such as Europe/London, not {timezone!r}.")
    if not 0 <= args.port <= 65535:
        raise InputError(f"--port must be from 0 (any free port) to 65535, not {args.port}.")
    if args.after not in (None, AUTO, "latest", "none"):
        raise InputError(
            f"--after must be auto, latest or none, not {args.after!r}: one run cannot come before every night. "
            "To begin from a run, plan the first night with `unitplan run --after RUN`."
        )
    if args.at_once < 1:
        raise InputError(f"--at-once must be at least 1, not {args.at_once}.")


def _named(scenarios: list[str]) -> dict[str, str]:
    """Each scenario by its deployment's name. Faults in its files pass: by tonight they may be mended."""
    named: dict[str, str] = {}
    for scenario in scenarios:
        path = scenario_folder(scenario).resolve()
        name = path.name.translate(str.maketrans("%&<>", "----"))  # Prefect refuses these in a name
        if name in named:
            raise InputError(f"Two scenarios are in folders named {name}, and would share a deployment. Rename one.")
        named[name] = str(path)
    return named

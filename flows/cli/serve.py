"""`unitplan serve`: plan every night, and on demand from the Prefect UI."""

import argparse
import json
import logging
import signal
from pathlib import Path
from zoneinfo import available_timezones

from tzlocal import get_localzone_name

from unitplan.flows.cli.run import add_search_arguments, search_flags
from unitplan.flows.runtime.environment import prepare_prefect
from unitplan.flows.schedule import check_cron, next_run
from unitplan.tasks.common.errors import InputError, UnitplanError
from unitplan.tasks.ingest.folder import scenario_folder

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
    add_search_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    """Serve until stopped."""
    timezone = args.timezone or get_localzone_name() or "UTC"
    _check(args, timezone)
    scenarios = _named(args.scenarios)
    form = {"out": str(args.out.resolve()), "timezone": timezone, "search": search_flags(args), "dask": args.dask}
    form = {name: value for name, value in form.items() if value}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    check_cron(args.cron, timezone)

    prepare_prefect(meanwhile=["unitplan.flows.serving"], ui=True, port=args.port)
    from prefect.settings import get_current_settings

    from unitplan.flows.serving import nightly, serve_deployments

    deployments = [nightly(name, args.cron, form | {"scenario": folder}) for name, folder in scenarios.items()]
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
    if args.at_once < 1:
        raise InputError(f"--at-once must be at least 1, not {args.at_once}.")


def _named(scenarios: list[str]) -> dict[str, str]:
    """Each scenario by its deployment's name. Its files are not read: by tonight they may have been mended."""
    named: dict[str, str] = {}
    for scenario in scenarios:
        path = scenario_folder(scenario).resolve()
        name = path.name.translate(str.maketrans("%&<>", "----"))  # Prefect refuses these in a name
        if name in named:
            raise InputError(f"Two scenarios are in folders named {name}, and would share a deployment. Rename one.")
        named[name] = str(path)
    return named

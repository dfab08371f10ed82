"""The `unitplan` command. Each command's module offers `add_arguments(parser)` and `execute(args)`."""

import argparse
import json
import logging
import os
import sys
import traceback
from importlib import import_module
from importlib.metadata import version

from unitplan.tasks.common.errors import UnitplanError

COMMANDS = {
    "init": "write a new scenario, from a GTFS or CIF timetable or as a template",
    "validate": "read and check a scenario, without solving it",
    "run": "plan a day",
    "check": "judge and score a plan",
    "compare": "set two plans side by side",
    "export": "write a run as a workbook, CSV or GTFS",
    "query": "query the results with SQL",
    "serve": "plan every night, and on demand from the Prefect UI",
    "experiment": "rerun the studies of the SLIM paper",
}


def parser_for(argv: list[str]) -> argparse.ArgumentParser:
    """The parser, with only the chosen command imported: some commands' libraries take seconds to load."""
    parser = argparse.ArgumentParser(prog="unitplan", description="Decide which train units work which trips.")
    parser.add_argument("--version", action="version", version=f"unitplan {version('unitplan')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if argv[:1] == [name]:
            module = import_module(f"unitplan.flows.cli.{name}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON object on standard output")
            command.set_defaults(execute=module.execute)
    return parser


def main(argv: list[str] | None = None) -> int:
    """Run a command and return its exit status."""
    argv = sys.argv[1:] if argv is None else argv
    args = parser_for(argv).parse_args(argv)
    _log_to_stderr()
    try:
        return int(args.execute(args))
    except UnitplanError as error:
        return _fail(args, str(error), error.exit_status)
    except KeyboardInterrupt:
        return _fail(args, "Interrupted.", 130)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        traceback.print_exc()
        return _fail(args, f"Internal fault: {error!r}. Please report it with the lines above.", 70)


def _log_to_stderr() -> None:
    logger = logging.getLogger("unitplan")
    logger.handlers = [logging.StreamHandler(sys.stderr)]
    logger.setLevel(logging.INFO)
    logger.propagate = False


def _fail(args: argparse.Namespace, message: str, status: int) -> int:
    print(message, file=sys.stderr)
    if args.json:
        print(json.dumps({"error": message, "exit_status": status}))
    return status

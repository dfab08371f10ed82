"""The `unitplan` command. Each command's module offers `add_arguments(parser)` and `execute(args)`."""

import argparse
import atexit
import gc
import io
import json
import logging
import os
import sys
import traceback
from importlib import import_module
from typing import Any

from unitplan.tasks.common.disk import no_room
from unitplan.tasks.common.errors import UnitplanError

COMMANDS = {
    "init": "write a new scenario, from a GTFS or CIF timetable or as a template",
    "validate": "read and check a scenario, without solving it",
    "run": "plan a day, or a period",
    "replan": "change the current plan as little as will do, and list what to do",
    "sweep": "plan a what-if for each value of a setting, and show what each costs",
    "advise": "show what it would take to save one unit, two, and so on",
    "check": "judge and score a plan",
    "publish": "check a planner's plan, and make it the current one unchanged",
    "compare": "set two plans side by side",
    "export": "write a run as a workbook, a PDF, CSV or GTFS",
    "query": "query the results with SQL",
    "prune": "delete the reports of old runs, which can be written again",
    "report": "write a run's report again",
    "serve": "plan every night, and on demand from the Prefect UI",
    "experiment": "rerun the studies of the SLIM paper",
}


class _Version(argparse.Action):
    """Looks the version up only when asked, since importlib.metadata is slow to load."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"unitplan {version('unitplan')}")
        parser.exit()


def parser_for(argv: list[str]) -> argparse.ArgumentParser:
    """The parser, with only the chosen command imported: some commands' libraries take seconds to load."""
    parser = argparse.ArgumentParser(
        prog="unitplan",
        description="Decide which train units work which trips.",
        epilog=f"for research:\n  experiment  {COMMANDS['experiment']}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "--version", action=_Version, nargs=0, default=argparse.SUPPRESS, help="show the version and exit"
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        listed: dict[str, Any] = {} if name == "experiment" else {"help": summary}
        command = commands.add_parser(name, description=f"{summary[0].upper()}{summary[1:]}.", **listed)
        if argv[:1] == [name]:
            module = import_module(f"unitplan.flows.cli.{name}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON object on standard output")
            command.set_defaults(execute=module.execute)
    return parser


def main(argv: list[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if argv is None:
        argv = sys.argv[1:]
        _collect_seldom()
    _speak_utf8()
    args = parser_for(argv).parse_args(argv)
    _log_to_stderr()
    try:
        status = int(args.execute(args))
        sys.stdout.flush()  # or a failure would come at exit, as a traceback
        return status
    except UnitplanError as error:
        return _fail(args, str(error), error.exit_status)
    except KeyboardInterrupt:
        return _fail(args, "Interrupted.", 130)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        _discard_output()
        return 0
    except Exception as error:
        if words := no_room(error):
            return _fail(args, f"Cannot write {getattr(error, 'filename', None) or 'the output'}: {words}.", 2)
        traceback.print_exc()
        return _fail(args, f"Internal fault: {error!r}. Please report it with the lines above.", 70)


def _collect_seldom() -> None:
    """Most of a command's objects last as long as it does, and none need be looked through as it ends."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _speak_utf8() -> None:
    """Redirected output would be in the system's code page on Windows, which cannot spell most station names."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _discard_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _log_to_stderr() -> None:
    logger = logging.getLogger("unitplan")
    logger.handlers = [logging.StreamHandler(sys.stderr)]
    logger.setLevel(logging.INFO)
    logger.propagate = False


def _fail(args: argparse.Namespace, message: str, status: int) -> int:
    print(message, file=sys.stderr)
    try:
        if args.json:
            print(json.dumps({"error": message, "exit_status": status}))
        sys.stdout.flush()
    except OSError:
        _discard_output()
    return status

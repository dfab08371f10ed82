"""released.json and released_2.json list what each release offered. Programs rest on them: never regenerate one.

The second leaves out the inner workings of the search, and the modules that borrow a library's internals.
"""

import inspect
import json
import math
import shutil
from importlib import import_module

import pytest

import unitplan
from support.shared import ROOT
from support.solving import network_of
from support.tiny_day import tiny_day
from unitplan.flows.cli.main import parser_for
from unitplan.moves import MODULES, NAMES
from unitplan.tasks.publish.marts import open_results

RELEASES = {file.stem: json.loads(file.read_text()) for file in sorted((ROOT / "tests").glob("released*.json"))}
each_release = pytest.mark.parametrize("released", RELEASES.values(), ids=RELEASES)


def pinned(part):
    return [pytest.param(*pin, id=f"{name}-{pin[0]}") for name, pins in RELEASES.items() for pin in pins[part].items()]


@pytest.mark.parametrize(("command", "flags"), pinned("commands"))
def test_a_command_keeps_its_flags(command, flags):
    actions = parser_for([command])._subparsers._group_actions[0].choices[command]._actions
    assert set(flags.split()) <= {flag for action in actions for flag in action.option_strings or [action.dest]}


@pytest.mark.parametrize(("name", "arguments"), pinned("api"))
def test_the_api_keeps_its_names_and_the_places_of_its_arguments(name, arguments):
    assert name in unitplan.__all__
    now = inspect.signature(getattr(unitplan, name)).parameters if arguments else {}
    assert set(arguments.split()) <= set(now)
    by_place = [each for each in now if now[each].kind == inspect.Parameter.POSITIONAL_OR_KEYWORD]
    assert all(old == new for old, new in zip(arguments.split(), by_place, strict=False))


@each_release
def test_stored_deployments_keep_their_entry_point_and_their_parameters(released):
    from unitplan.flows.serving import nightly

    deployment = nightly("north", "0 22 * * *", {"scenario": "north", "timezone": "UTC"})
    assert deployment.entrypoint == "unitplan.flows.served.served_flow"
    assert set(released["form"].split()) <= set(deployment._parameter_openapi_schema.properties)


@pytest.mark.parametrize("stored", ["format_1", "format_2"])
def test_each_view_keeps_its_columns_in_their_order(stored, tmp_path):
    with open_results(shutil.copytree(ROOT / "tests/tasks/publish" / stored, tmp_path / "results")) as db:
        for view, columns in (pin for released in RELEASES.values() for pin in released["views"].items()):
            assert db.sql(f"from {view}").columns[: len(columns.split())] == columns.split()


@each_release
def test_every_function_and_class_imports_from_where_it_was(released):
    modules = {module: import_module(f"unitplan.{module}") for module in released["modules"]}
    names = [(module, name) for module, listed in released["modules"].items() for name in listed.split()]
    assert [each for each in names if not hasattr(modules[each[0]], each[1])] == []


def test_what_has_moved_is_the_same_object_in_both_places():
    for old, new in MODULES.items():
        package, _, module = old.rpartition(".")
        assert import_module(f"unitplan.{old}") is import_module(f"unitplan.{new}")
        assert getattr(import_module(f"unitplan.{package}"), module) is import_module(f"unitplan.{new}")
    for module, names in NAMES.items():
        for old, new in names.items():
            home, _, name = new.rpartition(".")
            assert getattr(import_module(f"unitplan.{module}"), old) is getattr(import_module(f"unitplan.{home}"), name)


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from unitplan.tasks.ingest.timetable import write_timetable  # noqa: F401


def test_a_renamed_field_reads_and_is_given_by_its_old_name():
    from unitplan.tasks.model.criteria import Score

    score = Score(shortfall=2, units=1, empty_runs=0, changes=0, cost=0)
    assert (score.shortfall, score.violation, score._replace(shortfall=0).violation) == (2, 2, 0)


def test_a_solve_in_two_steps_still_gives_an_integer_solution():
    from unitplan.tasks.model.program import Program
    from unitplan.tasks.model.solver import Solver, is_whole
    from unitplan.tasks.model.subproblem import whole_day
    from unitplan.tasks.model.two_steps import solve_in_two_steps

    network = network_of(tiny_day(""))
    solver = Solver(Program(network, whole_day(network)), math.inf)
    values = solve_in_two_steps(solver, {"units": 1}, solver.upper, None, nights_later=True).values
    assert is_whole(values) and values @ solver.vectors["units"] == 1

"""`unitplan run`, as far as it goes without Prefect."""

import subprocess
import sys
from dataclasses import fields

import pytest

from unitplan.flows.cli import run
from unitplan.flows.cli.main import main, parser_for
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides


def parsed(*flags):
    argv = ["run", "demo", *flags]
    return parser_for(argv).parse_args(argv)


@pytest.mark.parametrize("setting", fields(SearchSettings), ids=lambda setting: setting.name)
def test_each_search_setting_has_a_flag_that_overrides_nothing_else(setting):
    value = setting.default if setting.default is not None else {int: 3, float: 0.5}[setting.metadata["type"]]
    assert run.search_flags(parsed(f"--{setting.name.replace('_', '-')}", str(value))) == {setting.name: value}


def test_the_what_if_flags():
    flags = "--available E4=12,E3=0 --available D=2 --demand-scale 1.1 --min-turnaround 0 --cancel a,b --cancel c,d|"
    assert run.what_if_flags(parsed(*flags.split())) == Overrides(
        {"E4": 12, "E3": 0, "D": 2}, 1.1, 0, ("a", "b", "c,d")
    )
    assert run.what_if_flags(parsed()) is None


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("demo --mu 1.5", "mu must be"),
        ("demo --pattern LXP", "pattern must be"),
        ("demo --method best", "one of guided, paper, exact"),
        ("demo --time-limit soon", "time_limit must be"),
        ("demo --time-limit nan", "time_limit must be"),
        ("demo --workers 1.5", "workers must be"),
        ("demo --date 02/03/2026", "--date must be"),
        ("demo --available E4", "E4=12"),
        ("demo --available E4=-1", "E4=12"),
        ("demo --demand-scale more", "demand scale must be"),
        ("demo --min-turnaround -1", "turnaround must be"),
        ("demo --from latest", "holds no runs"),
        ("demo --from plan.csv", "--from plan.csv"),
        ("nowhere", "no scenario folder"),
    ],
)
def test_a_bad_parameter_gets_one_line_and_nothing_is_written(arguments, complaint, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["run", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line
    assert list(tmp_path.iterdir()) == []


def test_refusing_a_run_and_querying_load_no_slow_library(tmp_path):
    script = """
import sys, unitplan
from unitplan.flows.cli.main import main
for line in ("run demo --mu 2", "run nowhere", "query from", "serve demo --cron x"):
    assert main(line.split()) == 2
print(sorted({"prefect", "great_expectations", "pandas", "pulp"} & sys.modules.keys()))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True, cwd=tmp_path) == "[]\n"

"""The package, installed away from the checkout: with the tests' own dependencies, and with the lowest allowed."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
import tomllib
import venv

import pytest

from support.shared import ROOT

pytestmark = pytest.mark.slow


def call(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """What a commit of the checkout would hold, so that building leaves nothing behind in it."""
    for name in call("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, tmp_path / "source" / name)
    return tmp_path / "source"


def wheel(source):
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ".", cwd=source)
    return next(source.glob("dist/*.whl"))


def git_url(source):
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for command in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        call(*git, *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_demo_runs_from_any_folder(package, source, tmp_path, prefect_server):
    env, elsewhere = tmp_path / "env", tmp_path / "elsewhere"
    venv.create(env, symlinks=True)
    python = env / "bin" / "python"
    call(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", package(source), cwd=tmp_path)
    shutil.rmtree(source)
    # A path in a .pth file has its own .pth files ignored, so the editable install stays out of sight.
    (next(env.glob("lib/*/site-packages")) / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    elsewhere.mkdir()

    assert call(python, "-c", "import unitplan; print(unitplan.__file__)", cwd=elsewhere).startswith(str(env))
    unitplan = env / "bin" / "unitplan"
    figures = json.loads(call(unitplan, "run", "demo", "--max-iterations", "1", "--json", cwd=elsewhere))
    assert (elsewhere / "results" / "runs" / figures["run_id"] / "report.html").is_file()
    assert call(unitplan, "query", "select units from runs", "--csv", cwd=elsewhere) == f"units\n{figures['units']}\n"


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the lowest versions are built for the lowest Python")
def test_a_period_is_planned_with_the_lowest_allowed_versions(source, tmp_path, monkeypatch):
    allowed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert all(">=" in requirement for requirement in allowed)
    lowest = [re.sub(r">=([^,]+).*", r"==\1", requirement) for requirement in allowed]
    for name in [name for name in os.environ if name.startswith(("PREFECT_", "PYTHONPATH"))]:
        monkeypatch.delenv(name)  # so that it starts a server of its own version
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path / "prefect"))
    venv.create(env := tmp_path / "env", symlinks=True)
    call(sys.executable, "-m", "pip", "--python", env / "bin" / "python", "install", source, *lowest, cwd=tmp_path)

    unitplan, week = env / "bin" / "unitplan", source / "data" / "harbour-week"
    flags = ("--days", "2", "--workers", "1", "--time-limit", "20", "--json")
    figures = json.loads(call(unitplan, "run", week, *flags, cwd=tmp_path))
    assert figures["versions"]["pulp"] == "3.3.1"
    assert figures["iterations"] > figures["failed_iterations"] == 0
    assert figures["flow_run_id"] and not any("Prefect" in warning for warning in figures["warnings"])
    assert (tmp_path / "results" / "runs" / figures["run_id"] / "report.html").is_file()
    assert call(unitplan, "query", "select units from runs", "--csv", cwd=tmp_path) == f"units\n{figures['units']}\n"
    call(unitplan, "export", "latest", "--format", "xlsx", "--to", "week.xlsx", cwd=tmp_path)
    assert json.loads(call(unitplan, "check", week, "week.xlsx", "--json", cwd=tmp_path))["valid"]

"""The reports and workbooks that the UI's server offers."""

import shutil
from io import BytesIO

import openpyxl
import pytest

from support.report_runs import once, short_run
from unitplan.flows.runtime.run_files import PREFIX, RunFiles


@pytest.fixture
def run(tmp_path, tmp_path_factory):
    made = once(short_run, tmp_path_factory)
    return shutil.copytree(made, tmp_path / "runs" / made.name)


def get(run, path, method="GET"):
    return RunFiles(None, run.parents[1]).answer(method, PREFIX + path)


def test_a_run_s_report_and_workbook_are_served_even_after_pruning(run):
    status, headers, body = get(run, f"{run.name}/report.html")
    assert (status, body) == (200, (run / "report.html").read_bytes())
    assert headers["content-security-policy"].startswith("sandbox")
    (run / "report.html").unlink()
    assert b"1 train is cancelled" in get(run, f"{run.name}/report.html")[2]
    assert not (run / "report.html").exists()
    assert "Diagrams" in openpyxl.load_workbook(BytesIO(get(run, f"{run.name}/workbook.xlsx")[2])).sheetnames


def test_nothing_else_is_served(run):
    (run.parents[1] / "report.html").write_text("not a run's")
    for path in ("", run.name, f"{run.name}/metrics.parquet", "../report.html", "gone/report.html"):
        assert get(run, path)[0] == 404
    assert get(run, f"{run.name}/report.html", "POST")[0] == 405

import subprocess
import sys

from unitplan.tasks.common.imports import deferring


def test_a_deferred_module_is_loaded_when_first_used(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("ANSWER = 42")
    monkeypatch.syspath_prepend(tmp_path)
    with deferring("slow_to_load"):
        import slow_to_load
    assert "slow_to_load" not in sys.modules
    assert slow_to_load.ANSWER == 42
    assert sys.modules.pop("slow_to_load").__file__ == str(tmp_path / "slow_to_load.py")


def test_a_module_that_is_loaded_already_stays():
    with deferring("subprocess"):
        assert sys.modules["subprocess"] is subprocess
    assert sys.modules["subprocess"] is subprocess


def test_great_expectations_is_loaded_without_its_statistics_which_still_work():
    script = """
import sys, unitplan.tasks.validate.full
assert not {"scipy.stats", "altair"} & sys.modules.keys()
from great_expectations.expectations.core.expect_column_kl_divergence_to_be_less_than import stats
print(stats.entropy([1, 1], base=2))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "1.0\n"

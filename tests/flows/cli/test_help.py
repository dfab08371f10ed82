import re

import pytest

from unitplan.flows.cli.main import main


@pytest.mark.parametrize(("command", "first"), [([], "experiment"), (["run"], "--start"), (["serve"], "--start")])
def test_what_is_for_research_comes_last_and_apart(command, first, capsys):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    *_, planners, research = re.split(r"\n\n(?=\S)", capsys.readouterr().out)
    assert research.startswith("for research")
    assert research.splitlines()[1].split()[0] == first
    assert "paper:" not in planners

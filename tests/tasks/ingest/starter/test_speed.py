"""Empty runs follow a speed that is set after `init`, as trips do."""

from support.feeds import MONDAY, cif, schedule
from support.tables import load
from unitplan.tasks.ingest.starter.write import write_starter
from unitplan.tasks.ingest.timetable import TimetableSettings


def test_a_speed_set_after_init_gives_the_empty_runs_their_distances(tmp_path):
    feed, folder = cif(tmp_path, schedule("A00001", "ASH 0700, COVE 0720")), tmp_path / "north"
    written = write_starter(folder, TimetableSettings(str(feed)), MONDAY)
    assert [(each["operator_id"], each["name"], each["trains"]) for each in written.routes] == [("NR", "ASH - COVE", 1)]
    toml, runs = folder / "scenario.toml", folder / "empty_runs.csv"
    toml.write_text(toml.read_text().replace("# speed_kmh = 70", "speed_kmh = 90"))
    runs.write_text(runs.read_text().replace("COVE,ASH,20,,", "COVE,ASH,20,0,"))
    scenario = load(folder)
    assert scenario.db.execute("select origin, distance_km from empty_runs").fetchall() == [("ASH", 30), ("COVE", 0)]
    assert any("row 3, column distance_km: '0' makes the run cost nothing" in line for line in scenario.warnings)

"""Files that are damaged, too large or no timetable at all."""

import gzip

import pytest

from support.feeds import cif_text, gtfs, gtfs_texts, read, schedule, write_zip
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds import archive, text
from unitplan.tasks.limits import UNPACKED_ZIP_BYTES

CIF = cif_text(schedule("A00001", "ASH 0700, BEAL 0710")).encode()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("feed.zip", b"", "is empty"),
        ("feed.zip", b"<html>Not found</html>", "not a GTFS or CIF timetable"),
        ("feed.cif", bytes(range(256)), "not a GTFS or CIF timetable"),
        ("trips.txt", b"trip_id\n1\n", "only one file of a GTFS feed"),
        ("feed.cif.gz", gzip.compress(CIF)[:-20], "cut short or damaged"),
    ],
)
def test_a_wrong_file(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / name)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.zip does not exist"):
        read(tmp_path / "absent.zip")


@pytest.mark.parametrize("damage", [lambda data: data[:-30], lambda data: data[:45] + b"\xff" * 8 + data[53:]])
def test_a_truncated_or_corrupt_zip(tmp_path, damage):
    feed = gtfs(tmp_path)
    feed.write_bytes(damage(feed.read_bytes()))
    with pytest.raises(InputError, match=r"gtfs\.zip is cut short or damaged"):
        read(feed)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["notes.pdf"], r"It holds notes\.pdf"),
        (["rail.zip", "bus.zip"], r"holds zips: bus\.zip, rail\.zip"),
        ([f"{year}/{name}" for year in (2025, 2026) for name in gtfs_texts()], "several GTFS feeds: 2025, 2026"),
    ],
)
def test_a_zip_of_something_else(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        read(write_zip(tmp_path / "feed.zip", dict.fromkeys(names, "x")))


def test_the_limit_on_unpacked_size_holds_for_zip_and_gzip(tmp_path, monkeypatch):
    for module in (archive, text):
        monkeypatch.setattr(module, "UNPACKED_ZIP_BYTES", UNPACKED_ZIP_BYTES._replace(most=300))
    (tmp_path / "feed.gz").write_bytes(gzip.compress(CIF))
    for feed in (gtfs(tmp_path), tmp_path / "feed.gz"):
        with pytest.raises(InputError, match="limit on unpacked size"):
            read(feed)

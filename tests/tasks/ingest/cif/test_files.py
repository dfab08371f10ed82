"""CIF files as they arrive: packed, updated or damaged."""

import gzip

import pytest

from support.feeds import cif, cif_text, column, read, schedule
from unitplan.tasks.common.errors import InputError

TRAIN = schedule("A00001", "ASH 0700, BEAL 0710 0711, COVE 0730")
TEXT = cif_text(TRAIN)
UPDATE = {"kind": "U", "made": "0203261200", "reference": "FILE002", "follows": "FILE001"}


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT.encode()),
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        "\n".join(["/!! A comment", *(line.rstrip() for line in TRAIN)]).encode(),
    ],
    ids=["gzipped", "mark and CRLF", "UTF-16", "no header, trailer or padding"],
)
def test_cif_is_known_by_its_content(tmp_path, content):
    (tmp_path / "download").write_bytes(content)
    timetable = read(tmp_path / "download", speed_kmh=60)
    assert (column(timetable, "arrival_s"), timetable.warnings) == ({"A00001": 27000}, [])


def test_an_update_alone_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"update file.*no timetable by itself"):
        read(cif(tmp_path, TRAIN, **UPDATE))


def test_updates_beside_their_full_extract_apply_in_sequence(tmp_path):
    cif(tmp_path, TRAIN, name="z.cif")
    last = UPDATE | {"made": "0104261200", "reference": "FILE003", "follows": "FILE002"}
    cif(tmp_path, schedule("A00001", "ASH 0900, COVE 0930", action="R"), name="a.cif", **last)
    with pytest.raises(InputError, match=r"update to FILE002, but the file before it, z\.cif, is FILE001"):
        read(tmp_path)
    cif(tmp_path, schedule("A00001", "ASH 0800, COVE 0830", action="R"), name="b.cif", **UPDATE)
    assert column(read(tmp_path), "departure_s") == {"A00001": 32400}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[: 81 * 4], "cut short: it ends in the middle of schedule A00001"),
        (TEXT[: 81 * 6], "cut short: it ends without its closing ZZ record"),
        (TEXT[:120], "line 2: this BS record cannot be read"),
        (TEXT.replace("0711", "0771"), "line 5: .* '0771' is no working time"),
        (TEXT.replace("260329", "261329"), "line 2: .* '261329' is no date"),
        (cif_text(TRAIN[:-1], TRAIN), "A00001, has no LT record"),
        (cif_text(TRAIN[2:]), "line 2: .* out of the order"),
    ],
    ids=["mid-schedule", "no trailer", "mid-record", "time", "date", "no LT", "no BS"],
)
def test_damage_is_named_with_its_place(tmp_path, text, message):
    (tmp_path / "north.cif").write_text(text)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "north.cif")

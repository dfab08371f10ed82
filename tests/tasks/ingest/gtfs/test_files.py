"""Untidy and broken GTFS files."""

import pytest

from support.feeds import GTFS, gtfs, gtfs_texts, read, write_zip
from unitplan.tasks.common.errors import InputError

UNTIDY = {
    "byte-order mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "stray carriage returns": lambda text: text.replace("\n", "\r\r\n").replace(",", "\r,", 7).encode(),
    "carriage returns alone": lambda text: text.replace("\n", "\r").encode(),
    "padding": lambda text: text.replace(",", " , ").replace("\n", " \n ").encode(),
    "padded quotes": lambda text: ('"' + text.strip().replace(",", '", "').replace("\n", '"\n"') + '"').encode(),
    "capitals, empty rows": lambda text: (
        "\n" + text[:30].split(",")[0].upper().replace("_", " ") + text[text.index(",") :] + ",,\n\n"
    ).encode(),
    "semicolons in cp1252": lambda text: text.replace(",", ";").replace(".", ",").encode("cp1252"),
    "tabs in UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read(gtfs(tmp_path_factory.mktemp("clean"), {"007": "A 07:00, B 07:10"}))


@pytest.mark.parametrize("change", UNTIDY)
def test_untidy_files_read_as_the_clean_ones(tmp_path, clean, change):
    files = {name: UNTIDY[change](text) for name, text in gtfs_texts({"007": "A 07:00, B 07:10"}).items()}
    timetable = read(write_zip(tmp_path / "untidy.zip", files))
    assert timetable.trips.equals(clean.trips) and timetable.locations.equals(clean.locations)
    assert bool(timetable.warnings) == ("cp1252" in change)


def test_a_sub_folder_with_macos_litter_in_a_zip_or_unpacked(tmp_path):
    files = {f"export/{name}": text for name, text in gtfs_texts().items()}
    files |= {"__MACOSX/trips.txt": "\0\5", "export/._stops.txt": "\0\5", ".DS_Store": "\0"}
    for name, text in files.items():
        (tmp_path / "it's [here]" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "it's [here]" / name).write_text(text, encoding="utf-8")
    assert read(write_zip(tmp_path / "feed.zip", files)).trains == read(tmp_path / "it's [here]").trains == 2


def test_ids_with_quotes_commas_and_sql_stay_text(tmp_path):
    timetable = read(gtfs(tmp_path, {'"a, ""b""\'; drop table trips; --{}"': "A 07:00, B 07:00"}))
    assert list(timetable.trips["trip_id"]) == ['a, "b"\'; drop table trips; --{}']


def test_a_value_may_hold_a_line_break_or_an_inch_mark(tmp_path):
    stops = 'stop_id,stop_name,stop_desc\nA,Ash,"two\nlines"\nB,Beal,15" gauge\nC,Cove,\n'
    assert list(read(gtfs(tmp_path, stops=stops)).locations["name"]) == ["Ash", "Cove"]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"stops": None, "calendar": None}, "no stops.txt and no calendar.txt or calendar_dates.txt"),
        ({"stop_times": ""}, "stop_times.txt in gtfs.zip is empty"),
        ({"trips": "route_id,trip_id\nr1,007\n"}, "trips.txt in gtfs.zip has no column service_id"),
        ({"trips": "route_id,service_id,trip_id\nr1,week,9\n"}, "no stops for the trips that run on 2026-03-02"),
        ({"calls": {"1": "A 07:00, B 07:70"}}, "arrival_time is '07:70:00' for trip_id 1, but must be a time"),
        ({"calendar": GTFS["calendar"].replace("20260329", "29/03/2026")}, "end_date is '29/03/2026'"),
        ({"routes": "route_id,route_type\nr1,\n"}, "route_type is blank for route_id r1"),
        ({"stops": GTFS["stops"].replace("Cove", "Cove, East")}, "stops.txt in gtfs.zip has more values than columns"),
        ({"stops": GTFS["stops"].replace("Ash", '"Ash')}, "stops.txt in gtfs.zip has a quote that is not closed"),
        ({"stops": "\0\1\2"}, "stops.txt in gtfs.zip is not a text file"),
        ({"frequencies": "trip_id,start_time,end_time,headway_secs\n8,7:00,8:00,0\n"}, "headway_secs is '0'"),
        ({"frequencies": "trip_id,start_time,end_time,headway_secs\n8,23:00,1:00,60\n"}, "end_time before"),
        ({"trips": "route_id,service_id,trip_id,block_id\nr1,week,8,a\nr1,week,8,b\n"}, "same trip_id: 8"),
    ],
)
def test_a_broken_file_is_named_with_its_fault(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        read(gtfs(tmp_path, **tables))

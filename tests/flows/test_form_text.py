"""What people type into the form, and what they are told."""

import inspect
import re
from datetime import date

import pytest
from prefect.utilities.schema_tools.validation import validate

from unitplan.flows.cli.main import parser_for
from unitplan.flows.form_text import in_form_words
from unitplan.flows.run_names import is_made_up
from unitplan.flows.served import _request, served_flow
from unitplan.flows.serving import nightly
from unitplan.tasks.common.errors import InputError

SERVED = {"scenario": "north", "timezone": "UTC"}
SCHEMA = nightly("north", "0 22 * * *", SERVED)._parameter_openapi_schema


def submitted(**typed):
    """The request that a form leads to, through the server's check and the flow's."""
    form = SERVED | {"date": "2026-03-02"} | typed
    assert validate(form, SCHEMA.model_dump()) == []
    arguments = inspect.signature(served_flow.fn).bind(**served_flow.validate_parameters(form))
    arguments.apply_defaults()
    return _request(arguments.arguments)


def test_the_date_is_a_plain_box_since_the_calendar_drops_what_it_cannot_read():
    assert SCHEMA.properties["date"]["type"] == "string"
    assert not SCHEMA.properties["date"].keys() & {"format", "anyOf"}


@pytest.mark.parametrize(
    "text",
    [
        "2026-12-24",
        "24/12/2026",
        "12/24/2026",
        "24.12.2026",
        "2026/12/24",
        "20261224",
        "24-Dec-2026",
        "24th December 2026",
        "Dec 24, 2026",
        " 2026-12-24\n",
        "2026-12-24T00:00:00",
    ],
)
def test_a_date_is_read_however_it_is_written(text):
    assert submitted(date=text).date == date(2026, 12, 24)


@pytest.mark.parametrize("text", ["24/12", "24/12/26", "31/02/2026", "2026-24-12", "Christmas", "tomorow"])
def test_what_is_no_date_is_refused_and_never_taken_for_tomorrow(text):
    with pytest.raises(InputError, match=f"such as 2026-12-24 .* not '{text}'"):
        submitted(date=text)


def test_a_date_that_could_be_two_is_refused():
    with pytest.raises(InputError, match="could be 2026-03-04 or 2026-04-03"):
        submitted(date="03/04/2026")
    assert submitted(date="04/04/2026").date == date(2026, 4, 4)


@pytest.mark.parametrize("word", ["None", "none", " NONE\n", '"none"', "null", "", None])
def test_none_means_none_in_every_box(word):
    request = submitted(**dict.fromkeys(("start_from", "after", "dask", "available", "cancel", "stop"), word))
    assert (request.start_from, request.after, request.dask, request.what_if) == (None, None, None, None)
    assert request.is_afresh


def test_case_spaces_and_quotes_do_not_matter_but_a_run_s_id_keeps_its_case():
    request = submitted(scenario='"north"\n', out=" plans ", start_from="Latest ", after="AUTO")
    assert (request.scenario, request.out.name, request.start_from, request.after) == (
        "north",
        "plans",
        "latest",
        "auto",
    )
    assert submitted(start_from=" 20260302T2200-North ").start_from == "20260302T2200-North"


def test_each_what_if_s_name_says_what_it_changes():
    changes = {"available": "E=4", "demand_scale": 1.1, "min_turnaround": 5, "cancel": "797"}
    changes |= {"when_short": "cancel", "buffer": 3, "units": 9, "stop": "U1"}
    names = [submitted(**{name: value}).title for name, value in changes.items()]
    assert len({*names, submitted().title}) == len(changes) + 1
    assert names[1] == "north 2026-03-02 what-if: demand × 1.1"


def test_a_typed_name_is_told_from_one_that_prefect_made_up():
    assert all(map(is_made_up, ["Awesome-Zebra", "Sleek-Ant", "crimson-fox"]))
    assert not any(map(is_made_up, ["xmas-eve", "strike-day", "Small-fleet", "Plan B", "test", "north 2026-03-02"]))


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("--from x: this is not a plan's file.", '"start_from" x: this is not a plan\'s file.'),
        ("Give a later --date, or an earlier run.", 'Give a later "date", or an earlier run.'),
        ("Plan once without --after.", 'Plan once with "after" = none.'),
        ("Add --no-cyclic.", 'Add "cyclic" = off.'),
        ("give --when-short shorten or --method guided.", 'give "when_short" = shorten or "method" = guided.'),
        ("Give it to `unitplan run --from`, or init's --mode.", "Give it to `unitplan run --from`, or init's --mode."),
        (
            "Go back: unitplan run x --no-cyclic --out y\nOr use --after latest.",
            'Go back: unitplan run x --no-cyclic --out y\nOr use "after" = latest.',
        ),
        ("There is no trip '--days' in a--date.csv.", "There is no trip '--days' in a--date.csv."),
    ],
)
def test_a_message_names_the_field_and_not_the_flag(message, words):
    assert in_form_words(message) == words


def test_every_flag_of_run_has_a_field():
    actions = parser_for(["run"])._subparsers._group_actions[0].choices["run"]._actions
    for flag in {flag for action in actions for flag in action.option_strings} - {"-h", "--help", "--json"}:
        (name,) = re.findall(r'"(\w+)"', in_form_words(flag))
        assert name in SCHEMA.properties | SCHEMA.definitions["Search"]["properties"]

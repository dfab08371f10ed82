"""The manual against what the product declares."""

import inspect
import json
import re
import tomllib
from dataclasses import fields

import pyarrow.parquet as pq
import pytest

import unitplan
from support.manual import DOCS, command_parser, regenerated
from support.replans import branch, planned, replanned
from unitplan.flows.cli.export import FORMATS
from unitplan.flows.cli.flags import flag_of
from unitplan.flows.cli.main import COMMANDS
from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.ingest.period import PeriodSettings
from unitplan.tasks.ingest.replan_settings import ReplanSettings
from unitplan.tasks.ingest.rule_settings import RuleSettings
from unitplan.tasks.ingest.timetable import TimetableSettings
from unitplan.tasks.publish.marts import ALL_VIEWS, open_results

PAGES = {page.name: page.read_text("utf-8") for page in sorted(DOCS.glob("*.md"))}
OTHER_NAMES = {"calls": {"location_name"}, "counts": {"train_number", "location_name"}}  # of a column that is listed


def section(page, heading):
    return re.split(r"\n##? ", PAGES[page].split(f"\n## {heading}\n")[1])[0]


def rows(text):
    """The cells of every table's body."""
    lines = re.sub(r"(?m)^\|.*\n\|[-:|]+$", "", text).splitlines()
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines if line.startswith("|")]


def names(cell):
    """Less what is in brackets."""
    return set(re.findall(r"\w+", re.sub(r"\(.*?\)|\[.*?\]", "", cell)))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A re-plan, which has every file."""
    out = tmp_path_factory.mktemp("out")
    planned(folder := branch(out / "branch"), out)
    return replanned(folder, out, ("U1 E a b c d / a b c d", "U2 E e f / e f"), at="07:40").folder


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if "<!-- end -->" in text])
def test_the_generated_tables_are_as_make_manual_writes_them(page):
    assert PAGES[page] == regenerated(DOCS / page)


def test_the_index_has_every_page():
    assert set(re.findall(r"\((\S+\.md)", PAGES["index.md"])) == PAGES.keys() - {"index.md"}


def test_every_link_leads_somewhere():
    def anchors(file):
        headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8"))
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in (*DOCS.glob("*.md"), DOCS.parent / "README.md", DOCS.parent / "data" / "README.md"):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_every_command_that_is_shown_has_its_flags():
    shown = re.findall(r"unitplan (\w+)( [^`\n]*)", "\n".join(PAGES.values()))
    for name in COMMANDS:
        used = set(re.findall(r" (--[\w-]+)", "".join(rest for command, rest in shown if command == name)))
        assert used <= command_parser(name)._option_string_actions.keys(), name


def test_every_what_if_and_format_is_described():
    assert [flag_of(each) for each in fields(unitplan.Overrides) if flag_of(each) not in PAGES["replanning.md"]] == []
    assert {name for row in rows(PAGES["export.md"].split("\n## ")[0]) for name in names(row[0])} == FORMATS.keys()


@pytest.mark.parametrize("table", TABLES)
def test_an_input_table_has_its_columns_and_the_required_ones_are_bold(table):
    [text] = [section(page, table) for page in PAGES if f"\n## {table}\n" in PAGES[page]]
    listed = ", ".join(row[0] for row in rows(text)) or text
    columns = {column.name for column in TABLES[table]} - OTHER_NAMES.get(table, set())
    assert set(re.findall(r"\*\*(\w+)\*\*", listed)) == {column.name for column in TABLES[table] if column.required}
    assert columns <= set(re.findall(r"\w+", text))
    assert not rows(text) or names(listed) <= columns


def test_scenario_toml_is_shown_with_its_defaults():
    [text] = re.findall(r"```toml\n(.*?)```", section("inputs.md", "scenario.toml"), re.DOTALL)
    shown = tomllib.loads(text)
    for name, settings in (("rules", RuleSettings), ("period", PeriodSettings)):
        declared = {
            each.name: each.default / 60 if each.metadata.get("kind") == "minutes" else each.default
            for each in fields(settings)
            if each.default is not None
        }
        assert shown[name] == declared
        assert {each.name for each in fields(settings)} <= names(text)
    keys = {key for page in ("gtfs.md", "cif.md") for row in rows(section(page, "Settings")) for key in names(row[0])}
    assert keys == {each.name for each in fields(TimetableSettings)}
    for each in fields(ReplanSettings):
        assert re.search(rf"`{each.name}`\W+{each.default:g}\b", PAGES["replanning.md"])


def test_a_run_s_files_have_the_columns_that_are_listed(run):
    stored = {file.stem: set(pq.read_schema(file).names) - {"run_id"} for file in run.glob("*.parquet")}
    listed = {row[0].strip("`"): names(row[2]) for row in rows(PAGES["outputs.md"]) if len(row) == 3}
    listed["metrics"] = {name for row in rows(section("outputs.md", "Metrics")) for name in names(row[0])}
    assert listed == {name: columns for name, columns in stored.items() if not name.endswith("_as_read")}


def test_every_view_is_named_and_has_the_columns_that_are_listed(run):
    text = section("analysts.md", "The views")
    assert set(ALL_VIEWS) <= set(re.findall(r"`(\w+)`", text))
    with open_results(run.parents[1]) as db:
        for view, _, columns in rows(text):
            assert names(columns) <= set(db.sql(f"from {view.strip('`')}").columns), view


def test_the_python_api_is_listed_with_its_arguments():
    text = section("analysts.md", "The Python API")
    assert set(unitplan.__all__) <= set(re.findall(r"`(\w+)", text))
    for name, arguments in re.findall(r"(?m)^\| `(\w+)\((.*?)\)`", text):
        assert arguments.split(", ") == list(inspect.signature(getattr(unitplan, name)).parameters)


def test_every_key_of_a_data_check_is_described():
    suites = (json.loads(file.read_text("utf-8")) for file in (DOCS.parent / "expectations").glob("*.json"))
    used = {key for suite in suites for expectation in suite["expectations"] for key in expectation["meta"]}
    assert used == {name for row in rows(PAGES["adding-a-check.md"]) for name in names(row[0])}

"""The manual's generated tables. `make manual` runs this file, which writes each between its marks in the pages."""

import re
from dataclasses import fields
from pathlib import Path

from unitplan.flows.cli.flags import flag_of
from unitplan.flows.cli.main import COMMANDS, parser_for
from unitplan.tasks import limits
from unitplan.tasks.common.settings import SearchSettings

DOCS = Path(__file__).parents[2] / "docs"
# The groups of flags that several commands share, by how their titles start.
SHARED = {"what if": "[what-ifs](replanning.md#what-if)", "search (": "[search](#search-flags)", "for research": None}


def command_parser(name):
    return parser_for([name])._subparsers._group_actions[0].choices[name]


def commands():
    yield "Command", "Does", "Flags"
    for name, summary in COMMANDS.items():
        usage, own, shared = [name], [], []
        for group in command_parser(name)._action_groups:
            if titles := [title for title in SHARED if group.title.startswith(title)]:
                shared += filter(None, map(SHARED.get, titles))
                continue
            given = (action for action in group._group_actions if not action.option_strings)
            usage += [action.metavar + "..." * (action.nargs == "+") for action in given]
            own += [action.option_strings[0] for action in group._group_actions if action.option_strings]
        flags = " ".join(flag for flag in own if flag not in ("-h", "--json"))
        yield f"`{' '.join(usage)}`", summary, ", ".join([f"`{flags}`", *shared])


def search():
    yield "Flag", "Meaning"
    for action in command_parser("run")._actions:
        for setting in fields(SearchSettings):
            if flag_of(setting) in action.option_strings and not action.help.startswith("paper:"):
                yield f"`{flag_of(setting)} {action.metavar}`", action.help


def size_limits():
    yield "Limit", "Most"
    yield from ((limit.name, f"{limit.most:,}") for limit in vars(limits).values() if isinstance(limit, limits.Limit))


def regenerated(page):
    """The page's text, with its tables as the declarations give them now."""

    def table(found):
        header, *rows = {"commands": commands, "search": search, "limits": size_limits}[found[1]]()
        header, *lines = (
            f"| {' | '.join(cell.replace('|', chr(92) + '|') for cell in row)} |" for row in (header, *rows)
        )
        return "\n".join([f"<!-- {found[1]} -->", header, "|---" * len(rows[0]) + "|", *lines, "<!-- end -->"])

    return re.sub(r"<!-- (\w+) -->.*?<!-- end -->", table, page.read_text("utf-8"), flags=re.DOTALL)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(regenerated(page), "utf-8")

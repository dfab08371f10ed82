"""Tiny scenarios, written from text."""

from textwrap import dedent


def write_scenario(folder, toml=None, **tables):
    """Write each table's CSV text, and scenario.toml if given, into the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(dedent(text).lstrip(), encoding="utf-8")
    if toml is not None:
        (folder / "scenario.toml").write_text(dedent(toml), encoding="utf-8")
    return folder

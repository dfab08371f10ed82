"""Fills the HTML templates. Everything that goes into one is escaped, unless it is a file of ours."""

import operator
from importlib.resources import files

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from unitplan.tasks.publish.wording import counted, formation_words, retimed_words

PACKAGE = "unitplan.tasks.publish.report"


def render(package: str, template: str, **values: object) -> str:
    """Fill a template from a package's templates folder. It may extend those of the report."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(PACKAGE)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        figure=figure, counted=counted, alike=alike, formation=formation_words, retimed=retimed_words
    )
    environment.tests["has"] = operator.contains
    return environment.get_template(template).render(asset=_asset, plotly=_plotly, **values)


def figure(value: float, decimals: int = 0) -> str:
    """A number with thousands separators."""
    return f"{value:,.{decimals}f}"


def alike(texts: list[str]) -> dict[str, list[int]]:
    """Each different text of a list that has one for each day, with the days that have it."""
    days: dict[str, list[int]] = {}
    for day, text in enumerate(texts, 1):
        days.setdefault(text, []).append(day)
    return days


def _asset(name: str) -> Markup:
    return Markup(files(PACKAGE).joinpath("templates", name).read_text(encoding="utf-8"))


def _plotly() -> Markup:
    return Markup(files("plotly").joinpath("package_data", "plotly.min.js").read_text(encoding="utf-8"))

"""How much a warning matters. A summary has room for only a few, so the gravest come first."""

from collections.abc import Iterable


class Grave(str):
    """Something that was given is not used, or may be misread, so that the plan may be wrong."""


class Minor(str):
    """The plan is right all the same, or this is more of what another warning says."""


def gravest_first(warnings: Iterable[str]) -> list[str]:
    """Plain text lies between the two. Equals keep their order."""
    return sorted(warnings, key=lambda warning: isinstance(warning, Minor) - isinstance(warning, Grave))

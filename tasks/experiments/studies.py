"""The paper's three studies, each as the variants of the search that it compares."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings

STUDIES = ("heuristics", "workers", "cases")
FIGURE_4_WORKERS = (1, 4, 7, 10)


@dataclass(frozen=True)
class Variant:
    name: str
    search: dict[str, Any]
    seeded: bool = True  # if not, it makes no random choice, and one run stands for all seeds


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    variants: list[Variant]
    defaults: dict[str, Any] = field(default_factory=dict)

    def settings(
        self, scenario_search: dict[str, Any], flags: dict[str, Any], seeds: int
    ) -> list[tuple[str, SearchSettings]]:
        """Each run's variant and settings. The seeds count up from the one given."""
        given = scenario_search | self.defaults | flags
        first, by_chance = given.get("seed", 0), given.get("extraction", "elite") != "elite"
        return [
            (variant.name, SearchSettings(**(given | variant.search | {"seed": first + count})))
            for count in range(seeds)
            for variant in self.variants
            if count == 0 or variant.seeded or by_chance or given.get("workers") != 1
        ]


def study(name: str, flags: dict[str, Any], worker_counts: Sequence[int] | None = None) -> Study:
    """Raises InputError for a flag that would undo what the study varies."""
    if name not in STUDIES:
        raise InputError(f"STUDY must be one of {', '.join(STUDIES)}, not {name!r}.")
    if worker_counts and name != "workers":
        raise InputError("--worker-counts is for the workers study. Use --workers.")
    chosen = _heuristics() if name == "heuristics" else _cases() if name == "cases" else _workers(worker_counts)
    if clashes := [key for key in flags if any(key in variant.search for variant in chosen.variants)]:
        raise InputError(f"The {name} study sets --{clashes[0].replace('_', '-')} itself. Leave it out.")
    return chosen


def _heuristics() -> Study:
    variants = [
        Variant(name, {"method": "paper", "pattern": pattern, "arc_order": order}, seeded=order == "random")
        for name, pattern, order in (
            ("LocRd", "L", "random"),
            ("LocLn", "L", "slack"),
            ("TimRd", "T", "random"),
            ("TimLn", "T", "slack"),
            ("PthRd", "P", "random"),
            ("LocRd+TimRd+PthRd", "LTPLTPP", "random"),
        )
    ]
    return Study("heuristics", "The heuristics compared (Table 2)", variants, {"workers": 1, "bound": "off"})


def _workers(counts: Sequence[int] | None) -> Study:
    variants = [
        Variant(f"{count} worker{'s' * (count != 1)}", {"method": "paper", "workers": count})
        for count in sorted(set(counts or FIGURE_4_WORKERS))
    ]
    return Study("workers", "Convergence by number of workers (Figure 4)", variants, {"bound": "off"})


def _cases() -> Study:
    variants = [Variant(method, {"method": method}) for method in ("paper", "guided", "exact")]
    return Study("cases", "The methods compared (Table 3)", variants)

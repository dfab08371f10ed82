"""Warns where the evening's trains cannot become the morning's without a banned coupling or decoupling."""

from collections import Counter
from functools import cache
from itertools import groupby

from unitplan.tasks.common.database import Database, run_sql

Block = tuple[str, ...]


def reforming_warnings(db: Database) -> list[str]:
    """One warning for each such location. Needs a valid plan, laid out."""
    warnings = []
    rows = run_sql(db, "checks/night_blocks").fetchall()
    for (place, may_couple, may_decouple), here in groupby(rows, key=lambda row: row[:3]):
        times: dict[str, dict[Block, list[str]]] = {"start": {}, "end": {}}
        for *_, day_end, types, time in here:
            times[day_end].setdefault(tuple(types), []).append(time)
        morning, evening = (
            Counter({block: len(at) for block, at in times[day_end].items()}) for day_end in ("start", "end")
        )
        # A block that comes in just as one goes out is best left alone.
        wanted, spare = morning - evening, evening - morning
        if not wanted or (may_decouple and _cuts_into(spare, wanted)) or (may_couple and _cuts_into(wanted, spare)):
            continue
        banned = "decoupling is" if may_couple else "coupling is" if may_decouple else "coupling and decoupling are"
        warnings.append(
            f"Units would have to be re-formed overnight at {place}, where {banned} banned: "
            f"they come in as {_listed(spare, times['end'])} and go out as {_listed(wanted, times['start'])}."
        )
    return warnings


def _cuts_into(wholes: Counter[Block], parts: Counter[Block]) -> bool:
    """Whether decoupling alone turns the wholes into the parts. Both hold the same units, so single ones always fit."""
    pieces = sorted((part for part in parts.elements() if len(part) > 1), key=len, reverse=True)

    @cache
    def fits(done: int, left: tuple[Block, ...]) -> bool:
        if done == len(pieces):
            return True
        piece = Counter(pieces[done])
        for whole in dict.fromkeys(left):
            if piece <= Counter(whole):
                rest = [*left, tuple(sorted((Counter(whole) - piece).elements()))]
                rest.remove(whole)
                if fits(done + 1, tuple(sorted(block for block in rest if len(block) > 1))):
                    return True
        return False

    return fits(0, tuple(sorted(wholes.elements())))


def _listed(blocks: Counter[Block], times: dict[Block, list[str]]) -> str:
    return ", ".join(f"{'+'.join(block)} ({', '.join(times[block][-count:])})" for block, count in blocks.items())

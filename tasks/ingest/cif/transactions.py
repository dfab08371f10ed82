"""Adds, revises and deletes records. Several may share a key, as those that differ only in their days do."""

from typing import Protocol, TypeVar

from unitplan.tasks.ingest.cif.records import Marks


class _Record(Protocol):
    @property
    def marks(self) -> Marks: ...


R = TypeVar("R", bound=_Record)


def transact(records: dict[str, R], key: str, action: str, marks: Marks, record: R | None) -> bool:
    """Apply a record that is new (N), revised (R) or, with None, deleted (D). Return whether its key was known.

    The records of one key are held under it with 0, 1, 2 or more "+" after it.
    """
    held: list[R] = []
    while key + "+" * len(held) in records:
        held.append(records.pop(key + "+" * len(held)))
    gone = [marks] if action == "N" else _meant([each.marks for each in held], marks)
    kept = [each for each in held if each.marks not in gone] + ([record] if record else [])
    records.update((key + "+" * place, each) for place, each in enumerate(kept))
    return bool(held)


def _meant(held: list[Marks], marks: Marks) -> list[Marks]:
    """What a revision or a deletion is of: the only one, or those most like it. A deletion may give no days."""
    if len(held) > 1 and marks.days.strip():
        held = [each for each in held if ("1", "1") in zip(each.days, marks.days, strict=True)]
    for place, mark in enumerate(marks):
        held = [each for each in held if each[place] == mark] or held
    return held

"""Ways to spend less of a run on loading large libraries."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any


@contextmanager
def importing() -> Iterator[None]:
    """Keep the garbage collector off what the block imports. It finds nothing there, and doubles the time taken."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # once only: a notebook's later garbage must stay collectable
            gc.freeze()
        if was_on:
            gc.enable()


@contextmanager
def deferring(*names: str) -> Iterator[None]:
    """Whatever imports these modules within the block gets stand-ins, which load them when they are first used.

    importlib's LazyLoader would not do: an import statement is enough to set it off.
    """
    stand_ins = {name: _StandIn(name) for name in names if name not in sys.modules}
    sys.modules.update(stand_ins)
    try:
        yield
    finally:
        for stand_in in stand_ins.values():
            _withdraw(stand_in)


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # the import system's own questions
            raise AttributeError(name)
        _withdraw(self)
        return getattr(import_module(self.__name__), name)


def _withdraw(stand_in: ModuleType) -> None:
    if sys.modules.get(stand_in.__name__) is stand_in:
        del sys.modules[stand_in.__name__]

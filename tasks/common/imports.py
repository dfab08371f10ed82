"""A way to spend less of a run on loading large libraries."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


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
    """For programs that still call it: the modules load as usual."""
    yield

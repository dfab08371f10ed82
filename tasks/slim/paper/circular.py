"""The circular lists of section 3.2.2."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class CircularList(Generic[T]):
    """Keeps its place between visits, and goes from its last item back to its first."""

    def __init__(self, items: Iterable[T]) -> None:
        self.items = list(items)
        self._place = 0

    def lap(self) -> Iterator[T]:
        """Each item once, beginning after the last one that was taken."""
        for _ in self.items:
            item = self.items[self._place]
            self._place = (self._place + 1) % len(self.items)
            yield item

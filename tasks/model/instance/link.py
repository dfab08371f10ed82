"""A link: the way of one block from a trip or the night to a trip or the night."""

from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple, Self

# The two ends of a trip, a link or a day. Whatever differs between them is held in a pair that these index.
START, END = 0, 1


class EmptyRun(NamedTuple):
    """One leg of a link's route."""

    destination: int
    departure_s: int


Route = tuple[EmptyRun, ...]


class Link(tuple[Any, ...]):
    """(tail, head), and a route if it has one. Without one it runs empty at most once, at the usual time.

    A node is a trip's number, or ~number for the night at a place. Only this module knows that. Two links that differ
    in route or time carry two blocks. A link without a route equals the plain pair, as in the arc table.
    """

    __slots__ = ()

    def __new__(cls, tail: int, head: int, route: Route = ()) -> Self:
        return tuple.__new__(cls, (tail, head, route) if route else (tail, head))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def __repr__(self) -> str:
        return f"Link{tuple(self)}"

    @classmethod
    def night(cls, end: int, place: int, trip: int) -> Self:
        """The sign-on (START) from a place to a trip, or the sign-off (END) from a trip to a place."""
        return cls(night_at(place), trip) if end == START else cls(trip, night_at(place))

    if TYPE_CHECKING:
        tail: int
        head: int
    else:
        tail, head = property(itemgetter(0)), property(itemgetter(1))

    @property
    def route(self) -> Route:
        return self[2] if len(self) > 2 else ()

    @property
    def pair(self) -> "Link":
        """Without its route."""
        return self if len(self) == 2 else Link(self[0], self[1])

    def by(self, route: Route | None) -> "Link":
        """With that route, or none."""
        return Link(self[0], self[1], route or ())

    @property
    def is_connection(self) -> bool:
        """Whether it joins two trips."""
        return self.tail >= 0 and self.head >= 0

    @property
    def trips(self) -> tuple[int, ...]:
        """Its one or two trips, in order."""
        tail, head = self[0], self[1]
        return (head,) if tail < 0 else (tail,) if head < 0 else (tail, head)

    def trip(self, end: int) -> int | None:
        """The trip that it comes from (START) or goes to (END); None for the night."""
        node: int = self[end]
        return node if node >= 0 else None

    def night_place(self, end: int) -> int | None:
        """The place where it begins the day (START) or ends it (END); None if there is a trip at that end."""
        node: int = self[end]
        return ~node if node < 0 else None


def night_at(place: int) -> int:
    """The node for the night at a place."""
    return ~place


def is_trip(node: int) -> bool:
    return node >= 0


def other(end: int) -> int:
    return END if end == START else START

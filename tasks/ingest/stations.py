"""Every station on the trains' way, by whatever a person or a published table calls it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from unitplan.tasks.ingest.columns import plain
from unitplan.tasks.ingest.names import Places

Stop = tuple[str, str | None, str, str | None]  # its id and name, and its station's
_GENERIC = re.compile(r"\b((railway|rail|train) )?(station|stn)\b|^gare (de la |de |du |d')?|\bbahnhof\b")


class Stations(Places):
    """A station also goes by the id or name of any of its platforms, and by its name without a word for station."""

    def __init__(self, stops: Iterable[Stop], others: Places | None = None) -> None:
        stops = list(stops)
        super().__init__(((location, name) for _, own, location, its in stops for name in (its, own)), others)
        self._by_stop = {stop: location for stop, _, location, _ in stops}
        self._loosely: dict[str, set[str]] = defaultdict(set)
        for stop, own, location, name in stops:
            for text in {stop, own, location, name} - {None}:
                self._loosely[_loose(str(text))].add(location)
        self._loosely.pop("", None)

    def own(self, text: str) -> list[str]:
        if text in self._by_stop and text not in self.names:
            return [self._by_stop[text]]
        return super().own(text) or sorted(self._loosely.get(_loose(text), ()))


def _loose(text: str) -> str:
    return plain(_GENERIC.sub("", re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))))

"""The check that every trip has a valid formation, against trying them all."""

import itertools
import random

import pytest

from support.tables import refusal, scenario_in


@pytest.mark.parametrize("seed", range(4))
def test_exactly_the_unworkable_trips_are_named(tmp_path, seed):
    draw = random.Random(seed)
    types = {
        name: (draw.choice("DE"), draw.randint(2, 5), draw.randint(80, 300), draw.randint(0, 40)) for name in "PQRS"
    }
    trips = [
        (draw.sample(sorted(types), draw.randint(1, 4)), *map(draw.randint, (1, 1, 0, 0), (4, 14, 600, 50)))
        for _ in range(60)
    ]

    def workable(allowed, max_units, max_cars, demand, first_class):
        for size in range(1, max_units + 1):
            for units in itertools.combinations_with_replacement(allowed, size):
                families, *figures = zip(*(types[unit] for unit in units), strict=True)
                cars, seats, first_class_seats = map(sum, figures)
                if (
                    len(set(families)) == 1
                    and cars <= max_cars
                    and seats >= demand
                    and first_class_seats >= first_class
                ):
                    return True
        return False

    message = refusal(
        scenario_in(
            tmp_path,
            unit_types="unit_type,family,cars,seats,first_class_seats\n"
            + "".join(f"{name},{','.join(map(str, values))}\n" for name, values in types.items()),
            trips="trip_id,origin,destination,departure,arrival,allowed_types,max_units,max_cars,demand,first_class_demand\n"
            + "".join(
                f"{number},A,A,07:00,08:00,{'|'.join(allowed)},{','.join(map(str, limits))}\n"
                for number, (allowed, *limits) in enumerate(trips)
            ),
        )
    )
    named = [f"trip {number} no valid formation" in message for number in range(len(trips))]
    assert named == [not workable(*trip) for trip in trips]

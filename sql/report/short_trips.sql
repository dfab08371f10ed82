-- One row is a trip that is cancelled or short of seats, with the days on which it is so. As in the terminal, the
-- cancelled come first, and then the most crowding on a day.
with short_trips as (
    select
        trip_id, nullif(train_number, trip_id) as number, here.name as origin, there.name as destination,
        departure_s, clock(departure_s) as departs, clock(arrival_s) as arrives, cancelled, formation, seats,
        ceil(demand)::bigint as demand,
        ceil(round(seats_short, 6))::bigint as short,
        ceil(round(first_class_seats_short, 6))::bigint as first_class_short,
        crowding,
        list(day order by day) as days
    from formations
    inner join named_locations as here on origin = here.location
    inner join named_locations as there on destination = there.location
    where cancelled or seats_short + first_class_seats_short > 1e-6
    group by all
)

from short_trips
order by cancelled desc, crowding desc, days[1], departure_s, trip_id;

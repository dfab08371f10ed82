-- One row is a trip that is cancelled for want of units, has too few seats, or was taken out by the what-if `cancel`.
with trains as (
    select if(cancelled, 1, 2) as rank, *
    from formations
    where cancelled or seats_short + first_class_seats_short > 1e-6
    union all by name
    select 3 as rank, * from withdrawn
)

select
    ['cancelled', 'short', 'withdrawn by the what-if'][rank] as status,
    if(bool_or(train_number <> trip_id) over (), train_number, null) as train_number, trip_id, period_day(day) as day,
    day_date(day) as date, coalesce(here.name, origin) as origin_name, coalesce(there.name, destination) as destination_name,
    departure_s, arrival_s, formation, seats, demand, round(seats_short, 2) as seats_short,
    round(first_class_seats_short, 2) as first_class_seats_short, round(crowding, 2) as crowding,
    if_named(origin) as origin_id, if_named(destination) as destination_id
from trains
left join locations as here on origin = here.location
left join locations as there on destination = there.location
order by rank, trains.day, departure_s, trip_id;

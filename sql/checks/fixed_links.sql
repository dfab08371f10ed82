-- One row is a day on which no unit makes a required connection, or some unit makes a forbidden one. A connection is two
-- trips in turn of one unit, whatever empty runs lie between. A required one is waived where either trip is cancelled.
with links as (
    select distinct from_trip, to_trip, link, unnest(days) as day from fixed_links
),

made as (
    select day, trip_id as from_trip, next_trip as to_trip, list(unit_id order by unit_rank) as unit_ids
    from plan_workings
    group by all
)

select
    format(
        'Fixed link: {} reaches {} at {}{}, and {} {}, the {} from {}, which is {}.',
        train(links.from_trip), here.place, clock(inward.arrival_s), on_day(links.day),
        if(link = 'required', 'none of its units goes on to',
            units_named(made.unit_ids) || if(len(made.unit_ids) = 1, ' goes', ' go') || ' on to'),
        train(links.to_trip), clock(outward.departure_s), there.place, link
    ) as fault,
    links.day, made.unit_ids
from links
inner join plan_timetable as inward on links.day = inward.day and links.from_trip = inward.trip_id
inner join plan_timetable as outward on links.day = outward.day and links.to_trip = outward.trip_id
left join made on links.day = made.day and links.from_trip = made.from_trip and links.to_trip = made.to_trip
inner join places as here on inward.destination = here.location
inner join places as there on outward.origin = there.location
cross join rules
where if(
    link = 'required',
    made.unit_ids is null and not (when_short = 'cancel' and (inward.units is null or outward.units is null)),
    made.unit_ids is not null
)
order by links.day, inward.arrival_s, fault;

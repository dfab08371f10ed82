-- One row is a trip on a day whose demand only just forces a further unit: the best train with one unit fewer than it
-- needs falls short by no more than $share of its seats. A trip that the plan leaves short has had no unit forced on it.
with recursive limits as (
    select distinct allowed_types, max_cars, max_units from trips where demand + first_class_demand > 0
),

trains as (
    select limits.*, family, [unit_type] as types, cars, seats, first_class_seats
    from limits
    inner join unit_types on list_contains(allowed_types, unit_type) and (max_cars is null or cars <= max_cars)
    union all
    select
        allowed_types, max_cars, max_units, trains.family, list_append(types, unit_type),
        trains.cars + added.cars, trains.seats + added.seats, trains.first_class_seats + added.first_class_seats
    from trains
    inner join unit_types as added on trains.family = added.family and unit_type >= types[-1]
    where len(types) < max_units and list_contains(allowed_types, unit_type)
        and (max_cars is null or trains.cars + added.cars <= max_cars)
),

best_of_each_length as (
    select
        trip_id,
        types,
        seats,
        first_class_seats,
        ceil(greatest(demand - seats, 0)) + ceil(greatest(first_class_demand - first_class_seats, 0)) as short
    from trips
    inner join trains
        on trips.allowed_types = trains.allowed_types and trips.max_units = trains.max_units
        and trips.max_cars is not distinct from trains.max_cars
    where family not in (select family from legal_formations)
        or (family, types) in (select family, unit_types from legal_formations)
    qualify row_number() over (partition by trip_id, len(types) order by short, cars, types) = 1
),

needed as (
    select trip_id, min(len(types)) as units_needed from best_of_each_length where short = 0 group by trip_id
),

portions as (
    select unnest(list_intersect(named.days, trips.days)) as day, from_trip, to_trip
    from (select trip_id as from_trip, unnest(next_trips) as to_trip, days from trips) as named
    inner join trips on to_trip = trip_id
),

seated as (
    select day, trip_id from formations where not cancelled and seats_short + first_class_seats_short <= 1e-6
)

select
    day,
    trip_id,
    here.name as origin,
    there.name as destination,
    clock(departure_s) as departs,
    ceil(demand)::bigint as demand,
    ceil(first_class_demand)::bigint as first_class_demand,
    array_to_string(types, '+') as smaller,
    seats,
    first_class_seats,
    short::bigint as short,
    departure_s <= peak.at_s and peak.at_s < arrival_s as at_peak,
    count(*) over (partition by day) as total
from best_of_each_length
inner join needed using (trip_id)
inner join trips using (trip_id)
inner join seated using (trip_id)
left join (select day, from_trip as trip_id, count(*) as dividing from portions group by all) using (day, trip_id)
left join (select day, to_trip as trip_id, count(*) as joining from portions group by all) using (day, trip_id)
inner join named_locations as here on origin = here.location
inner join named_locations as there on destination = there.location
inner join peak using (day)
where len(types) = units_needed - 1 and short <= $share * seats
    and units_needed > greatest(dividing, joining, 0)  -- or else dividing or joining takes that many anyway
qualify row_number() over (partition by day order by short, departure_s, trip_id) <= $most
order by short, departure_s, trip_id;

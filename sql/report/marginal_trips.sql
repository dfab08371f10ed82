-- One row is a trip whose demand only just forces a further unit: the best train with one unit fewer than it needs
-- falls short by no more than $share of its seats.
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
    qualify row_number() over (partition by trip_id, len(types) order by short, cars, types) = 1
),

needed as (
    select trip_id, min(len(types)) as units_needed from best_of_each_length where short = 0 group by trip_id
),

portions as (
    select trip_id, count(*) as joining from (select unnest(next_trips) as trip_id from trips) group by trip_id
)

select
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
    count(*) over () as total
from best_of_each_length
inner join needed using (trip_id)
inner join trips using (trip_id)
left join portions using (trip_id)
inner join locations as here on origin = here.location
inner join locations as there on destination = there.location
cross join peak
where len(types) = units_needed - 1 and short <= $share * seats
    and units_needed > greatest(len(next_trips), joining)  -- or else dividing or joining takes that many anyway
order by short, departure_s, trip_id
limit $most;

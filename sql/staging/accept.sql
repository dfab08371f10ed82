-- Fills the tables of schema.sql from drafts that have passed their checks.
-- Least times round up to whole seconds and greatest times round down, so a plan keeps the times as they were given.

insert into trips by name
with onward as (
    select trip.planned_id, list(next.planned_id order by next.planned_id) as next_ids
    from (select planned_id, days, unnest(next_trips) as next_id from draft_trips) as trip
    inner join draft_trips as next on next.trip_id = next_id
    where list_has_any(trip.days, next.days)
    group by all
)

select
    planned_id as trip_id, train_id, route, origin, destination, departure_s, arrival_s, distance_km, demand,
    first_class_demand, allowed_types, max_cars, max_units, coalesce(next_ids, []) as next_trips, days, train_number,
    origin_side, destination_side, reverses, mean_delay_s, max_earlier, max_later
from draft_trips left join onward using (planned_id)
where days != []
order by departure_s, trip_id;

insert into calls by name
select
    planned_id as trip_id, position - coalesce(first_position, 1) + 1 as sequence, call.location,
    coalesce(listed.name, stations.name, call.location) as name,
    case sequence when 1 then trip.departure_s
        when coalesce(last_position - first_position + 1, calls) then trip.arrival_s else call.arrival_s + moved_s
    end as arrival_s,
    case sequence when 1 then trip.departure_s
        when coalesce(last_position - first_position + 1, calls) then trip.arrival_s else call.departure_s + moved_s
    end as departure_s,
    stops, stop_sequence
from draft_trips as trip
inner join timetabled_days as running on running."row" = trip."row" and day = days[1]
inner join (select *, max(position) over (partition by pattern) as calls from timetabled_calls) as call using (pattern)
left join draft_locations as listed on listed.location = call.location
left join stations on stations.location = call.location
where position between coalesce(first_position, 1) and coalesce(last_position, calls)
order by planned_id, position;

insert into amendments from draft_amendments;

insert into loads by name
select
    planned_id as trip_id, list_sort(list_intersect(trip.days, counted.days)) as days, sequence, counted.location,
    coalesce(listed.name, stations.name, counted.location) as name, load
from draft_loads as counted
inner join draft_trips as trip using (trip_key)
left join draft_locations as listed on listed.location = counted.location
left join stations on stations.location = counted.location
where list_has_any(trip.days, counted.days)
order by all;

insert into unit_types
select unit_type, family, cars, seats, first_class_seats, available, daily_cost, cost_per_km
from draft_unit_types
order by "row";

insert into legal_formations
select distinct families[1], formation
from draft_legal_formations
order by all;

insert into locations by name
select
    location, name, ceil(min_turnaround_s) as min_turnaround_s, ceil(coupling_time_s) as coupling_time_s,
    ceil(decoupling_time_s) as decoupling_time_s, floor(max_wait_s) as max_wait_s,
    coupling_allowed, decoupling_allowed, stabling_allowed, stabling_cars, capacity_cars, day_stabling,
    ceil(shunt_time_s) as shunt_time_s, if(abs(lat) <= 90, lat, null) as lat, if(abs(lon) <= 180, lon, null) as lon
from draft_locations
order by location;

insert into empty_runs by name
select
    origin, destination, ceil(minutes_s) as duration_s,
    coalesce(distance_km, round(minutes_s / 3600 * $speed_kmh::double, 2), 0) as distance_km,
    coalesce(origin_side, 'a') as origin_side, coalesce(destination_side, 'a') as destination_side,
    coalesce(reverses, false) as reverses
from given_empty_runs
where origin != destination
    and origin in (select location from locations) and destination in (select location from locations)
order by origin, destination;

insert into rounded_runs
select origin, destination from given_empty_runs where minutes_s != ceil(minutes_s);

-- An empty run also counts towards a connection's greatest time, which rounding it up stretches by part of a second.
-- Where two trips are exactly that far apart, the wait gives the second back.
update locations set max_wait_s = max_wait_s - 1
where location in (
    select run.origin
    from given_empty_runs as run
    inner join draft_locations as here on here.location = run.origin
    inner join draft_locations as there on there.location = run.destination
    inner join trips as arriving on arriving.destination = run.origin
    inner join trips as leaving on leaving.origin = run.destination
        and leaving.departure_s = arriving.arrival_s + floor(here.max_wait_s) + ceil(minutes_s) + floor(there.max_wait_s)
    where minutes_s != ceil(minutes_s) and run.origin != run.destination
        and leaving.departure_s - arriving.arrival_s > here.max_wait_s + minutes_s + there.max_wait_s
);

insert into fleet by name
select unit_id, unit_type, location, ready_s, in_service
from draft_fleet
order by unit_id;

insert into services by name
select
    service,
    list_sort([place for place in locations if list_contains(getvariable('locations'), place)]) as locations,
    list_sort(coalesce(unit_types, getvariable('unit_types'))) as unit_types,
    every_km, every_days, coalesce(ceil(minutes_s), 240 * 60) as duration_s, units_per_night
from given_services
order by service;

insert into last_services by name
select unit_id, service, coalesce(km_since, 0) as km_since, coalesce(days_since, 0) as days_since
from given_last_services semi join services using (service)
order by unit_id, service;

insert into fixed_links by name
select from_trip, to_trip, link, list(day order by day) as days
from draft_fixed_links
group by all
order by all;

-- A booking that an earlier run's unit is still on stays that unit's, unless the fleet table now has it elsewhere or out of
-- service. It came with what it needed in hand. A slot that began without a unit is on offer no more.
insert into bookings by name
select
    booking_id, booking.location, starts_s, booking.ends_s, fleet.unit_id,
    coalesce(booking.unit_type, fleet.unit_type) as unit_type, service,
    is_done is not null or coalesce(required, true) as required,
    if(is_done is null, coalesce(km_left, 0), 0) as km_left, if(is_done is null, coalesce(days_left, 0), 0) as days_left
from given_bookings as booking
semi join locations on locations.location = booking.location
left join carried_bookings as carried using (booking_id, starts_s)
left join fleet on fleet.unit_id = coalesce(booking.unit_id, carried.unit_id)
where booking.ends_s > 0 and if(
    is_done is null,
    starts_s >= 0 or coalesce(booking.required, true),
    not is_done and fleet.location = booking.location and in_service
)
order by starts_s, booking_id;

insert into closed_runs
select distinct closed.* from draft_closed_runs as closed semi join empty_runs using (origin, destination) order by all;

insert into rules by name
select
    $coupling_cost as coupling_cost,
    $overnight_balance as overnight_balance,
    $unit_order as unit_order,
    $when_short as when_short,
    coalesce(60 * $what_if_buffer::double, $buffer_s::double) as buffer_s,
    $tight_cost as tight_cost,
    $date::date as date,
    $days as days,
    $cyclic as cyclic,
    $what_if_units::integer as most_units,
    $headway_s as headway_s,
    $unit_order or $days > 1 or $cyclic or exists (from fleet) or exists (from services)
        or exists (from bookings) or exists (from closed_runs)
        or exists (from locations where capacity_cars is not null or day_stabling) as is_timed;

-- A step that names a trip with variants means the one of its day.
insert into operator_plan by name
select
    unit_id, unit_type, sequence, activity, coalesce(variant.planned_id, step.trip_id) as trip_id, origin, destination,
    day, position, if((select is_timed from rules), departure_s, null) as departure_s, service, next_unit_id, diagram_id,
    booking_id, coalesce(shift_minutes, 0) as shift_minutes
from (select * replace (coalesce(day, 1) as day) from given_operator_plan) as step
left join (
    select trip_id, planned_id, unnest(days) as day from draft_trips where planned_id != trip_id
) as variant using (trip_id, day)
order by unit_id, day, sequence;

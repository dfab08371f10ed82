-- From what a reader filled (schema.sql) to the day's trips.

-- One row is a train or a leg, as a warning names it.
create view labels as
select distinct id, coalesce(nullif(train_number, id) || ' (id ' || id || ')', id) as label
from (select unnest([trip_id, train_id]) as id, train_id from legs union select train_id, train_id from calls)
left join numbers using (train_id);

-- One row is something to warn of.
create table oddities as
select 'no_time' as kind, label as subject from legs join labels on id = trip_id where arrival_s = departure_s;

-- Every trip has to take some time. Take the second from the end at which no through working needs it.
update legs set departure_s = departure_s - 1
where arrival_s = departure_s and departure_s > 0 and trip_id in (select from_trip from links);
update legs set arrival_s = arrival_s + 1 where arrival_s = departure_s;

-- One row is a through working, with the reason why no unit could make it, if there is one.
create table judged_links as
select distinct
    from_trip,
    to_trip,
    case
        when earlier.destination <> later.origin then 'elsewhere'
        when later.departure_s < earlier.arrival_s then 'too_early'
    end as fault
from links
join legs as earlier on earlier.trip_id = from_trip
join legs as later on later.trip_id = to_trip;

insert into oddities
select fault, earlier.label || ' to ' || later.label
from judged_links
join labels as earlier on earlier.id = from_trip
join labels as later on later.id = to_trip
where fault is not null;

-- Trains side by side on parallel tracks can share a hop by chance. So twins must also share the first or last hop of
-- one, and then a second hop, or the whole of one train. One hop is enough where both start or both end with it, and
-- one stands long enough at its other end to divide or join. In an hour that comes twice, equal times prove nothing.
insert into oddities
with hops as (
    select
        train_id,
        location,
        departure_s,
        lead(location) over train as next_location,
        lead(arrival_s) over train as next_arrival_s,
        count(*) over (partition by train_id) - 1 as train_hops,
        row_number() over train as hop_number,
        hop_number in (1, train_hops) as at_an_end,
        case
            when hop_number = 1 then lead(departure_s - arrival_s) over train
            when hop_number = train_hops then departure_s - arrival_s
        end as inner_stand_s
    from calls
    window train as (partition by train_id order by position)
),

-- Pairing each train only with the first on its hop keeps this linear where very many are alike.
shared_hops as (
    select *, min(train_id) over hop as first_train, min(train_hops) over hop as fewest_hops,
        bool_or(at_an_end) over hop as ends_a_train,
        at_an_end and arg_min(at_an_end, train_id) over hop
        and (hop_number = 1) = arg_min(hop_number = 1, train_id) over hop
        and greatest(inner_stand_s, arg_min(inner_stand_s, train_id) over hop) >= $parting_s as parts_or_joins
    from hops
    where next_location is not null
        and not exists (from clock_changes where goes_back and departure_s >= from_s and departure_s < until_s)
    window hop as (partition by location, departure_s, next_location, next_arrival_s)
)

select 'twins', min(one.label) || ' with ' || min(other.label)
from shared_hops
join labels as one on one.id = first_train
join labels as other on other.id = train_id
where train_id <> first_train
group by first_train, train_id
having bool_or(parts_or_joins) or (bool_or(ends_a_train) and count(*) >= least(2, min(fewest_hops)));

-- One row is a trip of the day.
create table day_trips as
with onward as (
    select from_trip as trip_id, list(to_trip order by to_trip) as next_trips
    from judged_links
    where fault is null
    group by from_trip
)

select
    legs.* replace (round(coalesce(distance_km, (arrival_s - departure_s) / 3600 * $speed_kmh), 2) as distance_km),
    coalesce(next_trips, []) as next_trips
from legs
left join onward using (trip_id);

-- One row is a station at which a trip starts or ends.
create table day_locations as
select location, coalesce(name, location) as name
from (select origin as location from legs union select destination from legs)
left join places using (location);

-- One row is the fastest that any train gets from one of those stations to another.
create table running_times as
with at_locations as (
    select * from calls semi join day_locations using (location)
),

runs as (
    select
        earlier.location as origin,
        later.location as destination,
        later.arrival_s - earlier.departure_s as duration_s,
        coalesce(later.km - earlier.km, duration_s / 3600 * $speed_kmh) as distance_km
    from at_locations as earlier
    join at_locations as later on later.train_id = earlier.train_id and later.position > earlier.position
    where later.location <> earlier.location and later.arrival_s >= earlier.departure_s
)

select
    origin,
    destination,
    min(duration_s) as duration_s,
    round(first(distance_km order by runs.duration_s, distance_km), 2) as distance_km
from runs
group by origin, destination;

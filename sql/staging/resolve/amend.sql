-- One row is a part, as a trip. A trip that is left in several has the ids "A1/1", "A1/2".
create or replace table part_trips as
with numbered as (
    select *, if(count(*) over whole > 1, row_number() over (whole order by first_position), null) as part
    from parts
    window whole as (partition by "row", day)
),

own_amendments as (
    select "row", day, part, sum(moved_s) as own_s, bool_or(action = 'cancel') as is_cancelled from amended_days group by all
),

kept as (
    select numbered.*, pattern, (moved_s + coalesce(own_s, 0))::integer as moved_s
    from numbered
    inner join spans using ("row", day)
    left join own_amendments using ("row", day, part)
    where is_cancelled is not true
)

select
    kept.*, trip.trip_id as timetabled_id, train_id,
    part is not null as is_one_of_several,
    trip.trip_id || if(is_one_of_several, concat(
        if(trip.trip_id || '/1' in (select trip_id from timetabled_trips where trip_id is not null)
            or trip.trip_id || '/2' in (select trip_id from timetabled_trips where trip_id is not null), '/part', '/'),
        part
    ), '') as trip_id,
    start.location as origin,
    finish.location as destination,
    moved_s + if(has_origin, trip.departure_s, start.departure_s) as leaves_s,
    greatest(moved_s + if(has_destination, trip.arrival_s, finish.arrival_s), leaves_s + 1) as arrives_s,
    if(has_origin and has_destination, distance_km, round(distance_km * coalesce(
        (finish.km - start.km) / nullif(whole_km, 0), (arrives_s - leaves_s) / nullif(trip.arrival_s - trip.departure_s, 0)
    ), 2)) as distance_km
from kept
inner join timetabled_trips as trip using ("row")
inner join (select *, position as first_position from timetabled_calls) as start using (pattern, first_position)
inner join (select *, position as last_position from timetabled_calls) as finish using (pattern, last_position)
inner join (select pattern, max(km) - min(km) as whole_km from timetabled_calls group by all) using (pattern);

-- One row is a part that differs from its trip as timetabled, if only in the trips that it runs through to.
create or replace table changed_parts as
with renamed as (  -- a next trip that does not run at all that day may stay in the list
    select
        from_row as "row", day,
        list(distinct timetabled_id) as lost,
        list(trip_id order by trip_id) filter (has_origin) as gained
    from through_links inner join (select "row" as to_row, * exclude ("row") from part_trips) using (to_row, day)
    where not has_origin or is_one_of_several
    group by all
)

select
    piece.*,
    if(has_destination, [id for id in next_trips if not list_contains(coalesce(lost, []), id)] || coalesce(gained, []), [])
        as next_trips
from part_trips as piece
inner join (select "row", next_trips from timetabled_trips) using ("row")
left join renamed using ("row", day)
where not (has_origin and has_destination) or moved_s != 0 or lost is not null;

update amended_trips set runs_on = [day for day in runs_on if not list_contains(changed.days, day)]
from (
    select "row", list(day) as days
    from (select "row", day from changed_parts union select "row", day from spans anti join part_trips using ("row", day))
    group by all
) as changed
where changed."row" = amended_trips."row";

-- One row is an amendment of a part that there is none of on a day, which therefore has no effect then.
create or replace table partless as
select amendment_row, "row", day
from amended_days left join (select "row", day, count(*) as parts from parts group by all) using ("row", day)
where part is not null and coalesce(parts, 0) < greatest(part, 2);

delete from amended_days where (amendment_row, "row", day) in (select (amendment_row, "row", day) from partless);

insert into amended_trips by name
select
    given.* replace (
        piece.trip_id as trip_id, piece.train_id as train_id, piece.origin as origin, piece.destination as destination,
        leaves_s as departure_s, arrives_s as arrival_s, piece.distance_km as distance_km, piece.next_trips as next_trips,
        if(is_one_of_several, coalesce(train_number, piece.train_id), train_number) as train_number,
        if(has_origin, origin_side, null) as origin_side,
        if(has_destination, destination_side, null) as destination_side,
        if(has_origin and has_destination, reverses, null) as reverses
    ),
    (select max("row") from given_trips) + row_number() over (order by "row", runs_on, first_position) as trip_key,
    timetabled_id, runs_on, first_position, last_position, moved_s
from (select * exclude (day), list(day order by day) as runs_on from changed_parts group by all) as piece
inner join given_trips as given using ("row");

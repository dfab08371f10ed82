create or replace view fixed_links as
with links as (select run_id, from_trip, to_trip, link, unnest(days) as day from unitplan_fixed_links()),

arriving as (
    select
        run_id, day, trip_id as from_trip, train_number as from_train, destination as from_location,
        destination_name as from_name, arrival, cancelled as from_cancelled, scenario, date
    from formations
),

leaving as (
    select
        run_id, day, trip_id as to_trip, train_number as to_train, origin as to_location, origin_name as to_name,
        departure, cancelled as to_cancelled
    from formations
),

blocks as (
    select run_id, day, from_trip, to_trip, string_agg(unit_ids, '|' order by unit_ids) as unit_ids
    from unitplan_connections()
    group by all
)

select
    run_id, scenario, date, day, from_train, to_train, link,
    unit_ids is not null as made,
    link = 'required' and (from_cancelled or to_cancelled) as waived,
    unit_ids, from_name, arrival, to_name, departure, from_trip, to_trip, from_location, to_location
from links
inner join arriving using (run_id, day, from_trip)
inner join leaving using (run_id, day, to_trip)
left join blocks using (run_id, day, from_trip, to_trip);

comment on view fixed_links is 'One row is a required or a forbidden connection, on a day that it holds.';
comment on column fixed_links.made is 'Whether any unit works the two trips in turn.';
comment on column fixed_links.waived is 'It is required, but the plan cancels one of its trips.';

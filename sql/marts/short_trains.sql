create or replace view short_trains as
with trains as (
    select
        run_id, day, case when cancelled then 'cancelled' else 'short' end as status, trip_id, train_number, route,
        origin, destination, departure_s, arrival_s, formation, seats, demand, seats_short, first_class_seats_short, crowding
    from unitplan_formations()
    where cancelled or seats_short + first_class_seats_short > 1e-6
    union all by name
    select *, 'withdrawn' as status from unitplan_withdrawn()
)

select
    run_id, scenario, date, day, status, trip_id, train_number, route, origin, destination,
    date::timestamp + to_seconds(departure_s) as departure,
    date::timestamp + to_seconds(arrival_s) as arrival,
    formation, seats, demand, seats_short, first_class_seats_short, crowding,
    origin_name, destination_name, formation_name
from trains
inner join unitplan_days() using (run_id, day)
left join unitplan_places() as origin_names(run_id, origin, origin_name) using (run_id, origin)
left join unitplan_places() as destination_names(run_id, destination, destination_name) using (run_id, destination)
left join unitplan_formation_names() using (run_id, formation);

comment on view short_trains is 'One row is a trip that does not run, or runs with too few seats.';
comment on column short_trains.status is 'short; cancelled, for want of units; or withdrawn, by the what-if cancel or an incident.';
comment on column short_trains.crowding is 'Missing seats times minutes. Null for a withdrawn trip, which is in no score.';

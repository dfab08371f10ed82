-- One row is a distinct list of valid formations, shortest first, with one of the trips that has it.
with lists as (
    select trip_id, list(unit_types order by len(unit_types), unit_types) as formations
    from valid_formations
    group by all
)

select min(trip_id) as trip_id, formations from lists group by formations order by trip_id;

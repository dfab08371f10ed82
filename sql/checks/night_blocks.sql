-- One row is a block that starts or ends the day where the fleet must balance and coupling or decoupling is banned.
with timed as (
    select
        day_end,
        location,
        types,
        if(day_end = 'start', min(departure_s), max(arrival_s)) as at_s
    from plan_night_blocks as blocks
    inner join plan_workings as workings
        on blocks.trip_id = workings.trip_id and location = if(day_end = 'start', night_before_at, night_after_at)
    inner join plan_diagrams using (unit_id)
    group by day_end, location, blocks.trip_id, types
)

select place, coupling_allowed, decoupling_allowed, day_end, types, clock(at_s) as time
from timed
inner join places using (location)
where (select overnight_balance from rules) and not (coupling_allowed and decoupling_allowed)
order by place, at_s, types;

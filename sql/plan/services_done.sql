-- One row is a service that a unit is given in the night after `day`, or at a booking of that day, with how far it had
-- come since its last one. Times count from that day's midnight: the service's own, and the unit's arrival and next
-- departure if it has them.
with moves as (
    select
        unit_id, day, booking_id,
        lag(midnight(day) + arrival_s) over period as from_s, lead(midnight(day) + departure_s) over period as until_s
    from plan_diagrams
    window period as (partition by unit_id order by step)
),

given as (
    select day, unit_id, service, location, start_s, start_s + duration_s as end_s, from_s, until_s, null::varchar as booking_id
    from plan_services
    union all
    select day, moves.unit_id, service, location, starts_s, ends_s, from_s, until_s, booking_id
    from moves
    inner join bookings using (booking_id)
    where service is not null
)

select
    given.day, given.unit_id, plan_fleet.unit_type, given.service, location,
    (start_s - midnight(given.day))::integer as start_s,
    (end_s - midnight(given.day))::integer as end_s,
    (from_s - midnight(given.day))::integer as arrival_s,
    (until_s - midnight(given.day))::integer as departure_s,
    km_since, days_since, every_km, every_days, given.booking_id
from given
inner join plan_fleet using (unit_id)
left join plan_clock_parts as clocks
    on given.unit_id = clocks.unit_id and given.service = clocks.service and given.day = clocks.day
    and given.booking_id is not distinct from clocks.booking_id
order by given.day, location, given.start_s, plan_fleet.unit_rank;

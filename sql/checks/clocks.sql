-- The plan's services, and how far each unit has come since each.

-- One row is a service that a unit is given, with times from the first day's midnight. Those of one rest follow each
-- other from the unit's arrival. After an idle day they wait until 20:00, if that leaves time for them.
create or replace temp table plan_services as
with given as (
    select
        steps.unit_id, rests.unit_rank, step, day, service, rests.location, duration_s, from_s, until_s,
        day > first_night as is_idle,
        -- A rest that passes the end of a cyclic period is known by the unit that begins it.
        coalesce(repeat_of, steps.unit_id) as rest_of,
        coalesce(from_day, 0) as rest_after,
        if(repeat_of is null, 0, midnight(getvariable('period_days') + 1)) as lap_s
    from plan_steps as steps
    inner join services using (service)
    inner join plan_rests as rests on steps.unit_id = rests.unit_id and day between first_night and last_night
),

queued as (
    select
        *,
        sum(duration_s) over (partition by rest_of, rest_after order by lap_s, step) - duration_s as ahead_s,
        sum(duration_s) over (partition by rest_of, rest_after) as total_s
    from given
),

held as (
    select
        *,
        max(if(is_idle, midnight(day) + 20 * 3600 + lap_s - ahead_s, null))
        over (partition by rest_of, rest_after order by lap_s, step) - lap_s as evening_s
    from queued
)

select
    * exclude (is_idle, ahead_s, evening_s),
    (ahead_s + if(evening_s is null, from_s, greatest(from_s, least(evening_s, until_s - total_s))))::bigint as start_s
from held;

-- One row is a unit and a service that its type needs, as the unit comes to a booking or else to a day's end. It is
-- `serviced` if it then has the service, and has_worked if it has run a trip that day since it last had it.
-- The figures are null in a rotation that never has the service.
create or replace temp table plan_clock_parts as
with recursive stretches as (
    select
        unit_id, day, any_value(booking_id) as booking_id, max(line) filter (booking_id is not null) as line,
        max(step) filter (booking_id is not null) as step, sum(distance_km) as distance_km, bool_or(activity = 'trip') as has_trip
    from (
        select *, count(booking_id) over (partition by unit_id, day order by step desc) as bookings_ahead from plan_diagrams
    )
    group by unit_id, day, bookings_ahead
),

marks as (
    from stretches where booking_id is not null
    union all by name
    select unit_id, day, coalesce(distance_km, 0) as distance_km, has_trip is true as has_trip
    from plan_fleet
    cross join days
    left join (from stretches where booking_id is null) using (unit_id, day)
),

parts as (
    select
        marks.*, unit_rank, plan_fleet.unit_type, previous_unit_id, services.service, every_km, every_days,
        if(marks.booking_id is null,
            (marks.unit_id, services.service, day) in (select unit_id, service, day from plan_services),
            bookings.service is not distinct from services.service) as serviced
    from marks
    inner join plan_fleet using (unit_id)
    inner join services on list_contains(services.unit_types, plan_fleet.unit_type)
    left join bookings using (booking_id)
),

spells as (
    select *, count(*) filter (serviced) over earlier as spell, max(if(serviced, day, null)) over earlier as last_day
    from parts
    window earlier as (partition by unit_id, service order by day, step rows between unbounded preceding and 1 preceding)
),

running as materialized (
    select
        *,
        sum(distance_km) over (partition by unit_id, service, spell order by day, step) as km_within,
        bool_or(has_trip) over (partition by unit_id, service, spell, day order by step) as has_worked,
        day - coalesce(last_day, 0) as days_within
    from spells
),

left_over as materialized (
    select
        unit_id, previous_unit_id, service, serviced or last_day is not null as is_reset,
        if(serviced, 0, km_within) as km_run, if(serviced, 0, days_within) as days_run
    from running
    where day = getvariable('period_days') and booking_id is null
),

-- Each unit has one before it, so a walk from a service never enters a loop that has none.
handed_on as (
    select unit_id, service, km_run, days_run from left_over where is_reset
    union all
    select later.unit_id, later.service, handed_on.km_run + later.km_run, handed_on.days_run + later.days_run
    from handed_on
    inner join left_over as later on handed_on.unit_id = later.previous_unit_id and handed_on.service = later.service
    where not later.is_reset
)

select
    running.* exclude (previous_unit_id, spell, last_day, km_within, days_within),
    km_within + case
        when last_day is not null then 0 when cyclic then km_run else coalesce(last_services.km_since, 0)
    end as km_since,
    (days_within + case
        when last_day is not null then 0 when cyclic then days_run else coalesce(last_services.days_since, 0)
    end)::integer as days_since
from running
cross join rules
left join last_services using (unit_id, service)
left join handed_on on previous_unit_id = handed_on.unit_id and running.service = handed_on.service;

-- One row is a unit, a day and a service that its type needs: in the morning, at the day's end, and after the night.
create or replace temp view plan_clocks as
select
    unit_id, unit_rank, unit_type, service, day, every_km, every_days,
    bool_or(has_trip) as worked,
    sum(distance_km order by step) as distance_km,
    bool_or(serviced) as serviced,
    first(km_since - distance_km order by step) as km_before,
    first(days_since - 1 order by step) as days_before,
    last(km_since order by step) as km_since,
    last(days_since order by step) as days_since,
    last(if(serviced, 0, km_since) order by step) as km_after,
    last(if(serviced, 0, days_since) order by step) as days_after
from plan_clock_parts
group by unit_id, unit_rank, unit_type, service, day, every_km, every_days;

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

-- One row is a unit, a day and a service that its type needs, at the day's end and before any service that night.
-- The figures are null in a rotation that never has the service.
create or replace temp table plan_clocks as
with recursive daily as (
    select
        plan_fleet.unit_id, unit_rank, unit_type, previous_unit_id, services.service, every_km, every_days, days.day,
        plan_days.day is not null as worked,
        coalesce(distance_km, 0) as distance_km,
        (plan_fleet.unit_id, services.service, days.day) in (select unit_id, service, day from plan_services) as serviced
    from plan_fleet
    inner join services on list_contains(services.unit_types, unit_type)
    cross join days
    left join plan_days on plan_fleet.unit_id = plan_days.unit_id and days.day = plan_days.day
),

spells as (
    select
        *,
        max(if(serviced, day, null))
        over (partition by unit_id, service order by day rows between unbounded preceding and 1 preceding) as last_day
    from daily
),

running as materialized (
    select
        *,
        sum(distance_km) over (partition by unit_id, service, last_day order by day) as km_within,
        day - coalesce(last_day, 0) as days_within
    from spells
),

left_over as materialized (
    select
        unit_id, previous_unit_id, service, serviced or last_day is not null as is_reset,
        if(serviced, 0, km_within) as km_run, if(serviced, 0, days_within) as days_run
    from running
    where day = getvariable('period_days')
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
    running.* exclude (previous_unit_id, last_day, km_within, days_within),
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

-- A re-plan. One row is a unit that it may not use, a step that has left or is locked and is changed, or a step that
-- cannot be made any more.
with steps as (
    select plan_steps.*, departure_s, midnight(day) + departure_s as leaves_s
    from plan_steps
    left join (select unit_id, step, departure_s from plan_diagrams) using (unit_id, step)
),

-- Each step of both plans, as far as it must stay the same.
sides as (
    select
        is_new, unit_id, day, step, line, has_left,
        {
            day: day, activity: activity, trip_id: trip_id, booking_id: booking_id, origin: origin, destination: destination,
            service: if(activity = 'service', service, null), shift_minutes: shift_minutes,
            run_s: if(activity = 'empty', departure_s, null), position: if(unit_order and activity = 'trip', position, null)
        } as what,
        case activity
            when 'trip' then train(trip_id)
            when 'booking' then train(as_trip(booking_id))
            when 'service' then service || ' at ' || station(origin)
            else 'the ' || coalesce(clock(departure_s) || ' ', '') || 'empty run from ' || station(origin)
        end as words,
        list_contains(locked_units, unit_id) as is_own_lock,
        is_own_lock or list_contains(locked_days, day) as is_locked
    from (select true as is_new, * from steps union all by name select false as is_new, * from situation_steps)
    cross join (select unit_order, locked_units, locked_days from rules, situation)
    -- A lock cannot keep a trip that is out of the timetable.
    where is_new or has_left or activity <> 'trip' or (day, trip_id) in (select day, trip_id from plan_timetable)
),

faults as (
    select unit_id, 1 as day, null::bigint as line, case
        when earlier.unit_id is null then 'is neither a unit of the current plan nor in a fleet table'
        when plan_fleet.unit_type <> earlier.unit_type then format('is of type {}, not {}', earlier.unit_type, plan_fleet.unit_type)
        when starts_at <> origin then format('starts at {}, but stands at {}', station(starts_at), station(origin))
    end as reason
    from plan_fleet
    left join (from situation_steps where step = 1) as earlier using (unit_id)
    where in_plan and not exists (from fleet)

    union all
    select earlier.unit_id, 1, arg_min(later.line, earlier.step),
        format('has already left on {}, which must stay as it is', arg_min(earlier.words, earlier.step))
    from (from sides where has_left) as earlier
    left join (from sides where is_new) as later using (unit_id, step)
    where earlier.what is distinct from later.what
    group by earlier.unit_id

    union all
    select unit_id, min(day), arg_min(line, step), format('has failed, so it cannot go on to {}', arg_min(words, step))
    from sides
    anti join (from situation_steps where has_left) using (unit_id, step)
    where is_new and has_failed(unit_id)
    group by unit_id

    union all
    select unit_id, steps.day, steps.line, case
        when activity = 'empty' and given_s is null and is_under_way(steps.day)
            then format('needs a departure_s for its empty run from {}', station(origin))
        when is_past(leaves_s) and (unit_id, step) not in (select unit_id, step from situation_steps where has_left)
            then format('cannot leave on {} at {}, for it is now {}', words, moment(leaves_s), moment(getvariable('now_s')))
    end
    from steps
    inner join (from sides where is_new) using (unit_id, step)

    union all
    select unit_id, day, min(line), format('{}, but {} {}{}',
        if(bool_or(is_own_lock), 'is locked', 'is on a locked day'), if(first(is_new order by step, is_new), 'now has', 'no longer has'),
        first(words order by step, is_new), on_day(day))
    from (from sides where is_locked qualify count(distinct is_new) over (partition by unit_id, what) = 1)
    group by unit_id, day
)

select format('Re-plan: unit {} {}.', unit_id, reason) as fault, day, [unit_id] as unit_ids, line
from faults
where reason is not null
order by day, fault;

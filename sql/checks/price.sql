-- One row for a re-plan, and else none: what it changes of the current plan, and the price of that.
with steps as (
    select true as is_new, unit_id, unit_type, day, step, activity, work_id, origin, destination, departure_s
    from plan_diagrams
    union all
    select false, unit_id, unit_type, day, step, activity, if(activity = 'trip', trip_id, as_trip(booking_id)), origin,
        destination, departure_s
    from situation_steps
    where activity <> 'service'
),

-- A trip is the head of one leg and the tail of the next.
legs as (
    select is_new, unit_id, day, leg - is_head::integer as leg,
        any_value(work_id) filter (not is_head) as from_trip,
        any_value(work_id) filter (is_head) as to_trip,
        first(if(work_id is null or is_head, origin, destination) order by step) as from_location,
        list(destination order by step) filter (work_id is null) as way,
        list(midnight(day) + departure_s order by step) filter (work_id is null) as runs_s
    from (
        select *, unnest(if(work_id is null, [false], [false, true])) as is_head
        from (select *, count(work_id) over (partition by is_new, unit_id, day order by step) as leg from steps)
    ) as ends
    group by is_new, unit_id, day, ends.leg - is_head::integer
),

-- One row is a block on a link that the current plan has not.
new_links as (
    select distinct day, from_trip, to_trip, from_location, way, runs_s
    from legs
    qualify bool_and(is_new) over (partition by day, from_trip, to_trip, from_location, way)
),

earlier_units as (
    select unit_id, any_value(unit_type) as unit_type, arg_min(origin, step) as starts_at, arg_max(destination, step) as ends_at
    from situation_steps
    group by unit_id
),

missing as (
    select unit_type, ends_at from earlier_units
    except all
    select coalesce(plan_units.unit_type, earlier.unit_type), coalesce(plan_units.ends_at, fleet.location, earlier.starts_at)
    from plan_units
    full join earlier_units as earlier using (unit_id)
    left join fleet using (unit_id)
),

crews as (
    select list_sort(list(unit_id) filter (is_new)) as now, list_sort(list(unit_id) filter (not is_new)) as earlier
    from steps
    where activity = 'trip'
    group by day, work_id
),

counts as (
    select
        (
            select coalesce(sum(greatest(shift_minutes - planned_minutes, 0)), 0)::bigint
            from plan_timetable
            where is_under_way(day) and not has_left and units is not null
        ) as late_minutes,
        (select count(distinct (day, from_trip, to_trip, from_location, way)) from new_links) as changes,
        (select count(*) from (select unnest(runs_s) as at_s from new_links) where not is_past(at_s)) as new_empty_runs,
        (select count(*) from missing) as out_of_place,
        (select count(*) from crews where now <> earlier) as reassigned,
        (select round(coalesce(sum(crowding order by day, trip_id), 0), 2) from plan_timetable) as crowding
)

select
    round(
        prices.seat_minute * crowding + prices.late_minute * late_minutes + prices.change * changes
        + prices.empty_run * new_empty_runs + prices.out_of_place * counts.out_of_place, 2
    ) as price,
    counts.* exclude (crowding)
from counts, situation as prices;

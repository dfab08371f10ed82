-- Rule 7. One row is a spell in which a location holds more cars than its capacity_cars. Units that never move count,
-- but only while another stands there too. A cyclic period is laid end to end three times, and the middle one is judged.
with period as (
    select cyclic, midnight(days + 1) as span_s, if(cyclic, -span_s, -(1::bigint << 60)) as dawn_s,
        if(cyclic, 2 * span_s, 1::bigint << 60) as dusk_s
    from rules
),

stays as (
    select
        location, [unit_id] as unit_ids, [unit_id] as next_ids, cars, true as works,
        midnight(day) + from_s as from_s, midnight(day) + until_s as until_s
    from (select location, unnest(unit_ids) as unit_id, day, from_s, until_s from plan_stands)
    inner join plan_fleet using (unit_id)
    where cars > 0
    union all
    select location, [unit_id], [coalesce(leaves_as, unit_id)], cars, works, from_s, until_s
    from plan_rests, period
    where cars > 0 and (not cyclic or not works or (from_s is not null and until_s is not null and repeat_of is null))
),

repeated as materialized (
    select
        location, if(lap < 0, next_ids, unit_ids) as unit_ids, cars, works,
        greatest(from_s + lap * span_s, dawn_s) as since_s, least(until_s + lap * span_s, dusk_s) as till_s
    from (
        select *, unnest(if(cyclic and works, range(-2 - until_s // span_s, 3 - from_s // span_s), [0])) as lap
        from stays, period
        where location in (select location from locations where capacity_cars is not null)
    )
    where since_s < till_s
),

levels as (
    select
        location, at_s, lead(at_s) over in_turn as next_s,
        sum(sum(change)) over in_turn as standing,
        sum(sum(if(works, change, 0))) over in_turn as working
    from (select location, works, unnest([since_s, till_s]) as at_s, unnest([cars, -cars]) as change from repeated)
    group by location, at_s
    window in_turn as (partition by location order by at_s)
),

marked as (
    select *, working > 0 and standing > capacity_cars as is_over,
        count(*) filter (not (working > 0 and standing > capacity_cars)) over (partition by location order by at_s) as spell
    from levels
    inner join places using (location)
),

spells as (
    select location, place, capacity_cars, spell, min(at_s) as begins_s, max(next_s) as ends_s, max(standing) as most,
        min(standing) as fewest, first(at_s order by standing desc, at_s) as worst_s
    from marked
    where is_over
    group by all
),

named as (
    select *, (
        select list_sort(list_distinct(flatten(list(unit_ids))))
        from repeated
        where repeated.location = spells.location and since_s <= worst_s and worst_s < till_s
    ) as unit_ids
    from spells
)

select
    format(
        'Room: {}{} cars stand at {} {}, which is {} more than its capacity_cars of {} ({}).',
        if(fewest < most, 'up to ', ''), most, place,
        case
            when begins_s = dawn_s and ends_s = dusk_s then 'at all times'
            when begins_s = dawn_s then 'until ' || moment(ends_s)
            when ends_s = dusk_s then format('from {} onwards', moment(begins_s))
            else format('from {} to {}', moment(begins_s), moment(ends_s - if(cyclic and ends_s > span_s, span_s, 0))
                || if(cyclic and ends_s > span_s, ', as the period begins again', ''))
        end,
        most - capacity_cars, capacity_cars,
        units_named(unit_ids)
    ) as fault,
    unit_ids, worst_s as at_s
from named, period
where (not cyclic or (begins_s >= 0 and begins_s < span_s) or (begins_s = dawn_s and ends_s = dusk_s))
    and not is_past(ends_s - 1)
order by place, begins_s;

-- Rule 2, stand by stand. One row is a stand beside an empty run that is too short or too long, or can be neither.
-- Where a run between two trips has no time, connection.sql's window says whether there is one that keeps both stands.
with stands as (
    select *, until_s - from_s as stood_s, least_s > most_s and (after_trip is null) <> (before_trip is null) as is_hopeless
    from plan_stands
    inner join places using (location)
    where (after_trip is null or before_trip is null) and not is_past(midnight(day) + until_s)
),

hopeless as (
    select
        day, place, least_s, most_s,
        coalesce('after ' || train(after_trip), 'before ' || train(before_trip)) as beside,
        case when decouple_s > 0 then ' and decouple' when couple_s > 0 then ' and couple' else '' end as work,
        list(unit_id order by unit_rank) as unit_ids
    from (select *, unnest(unit_ids) as unit_id from stands where is_hopeless)
    inner join plan_units using (unit_id)
    group by all
)

select
    format(
        'Connection: {} must stand {} at {} {}{}, to turn round{} for an empty run, but max_wait allows {}. It is {} over.',
        units_named(unit_ids), minutes(least_s), place, beside, on_day(day), work, minutes(most_s), minutes(least_s - most_s)
    ) as fault,
    day, unit_ids, 'empty' as part
from hopeless
union all
select
    format(
        'Connection: {} {} at {} at {}{} {} and {} at {} {}. {}',
        units_named(unit_ids), if(units = 1, 'arrives', 'arrive'), place, clock(from_s), on_day(day),
        coalesce(coming(after_trip), 'empty from ' || station(came_from)),
        if(units = 1, 'leaves', 'leave'), clock(until_s),
        coalesce(going(before_trip), 'empty for ' || station(goes_to)),
        case
            when stood_s < 0 then format('That is {} before the arrival.', minutes(-stood_s))
            when stood_s < least_s then format('That gives {}, but it takes {}: {}. It is {} short.',
                minutes(stood_s), minutes(least_s),
                concat_ws(
                    ', ',
                    minutes(nullif(turn_s, 0)) || ' to turn round',
                    minutes(nullif(decouple_s, 0)) || ' to decouple',
                    minutes(nullif(couple_s, 0)) || ' to couple'
                ), minutes(least_s - stood_s))
            else format('That is {}, but max_wait allows {}. It is {} over.',
                minutes(stood_s + spare_s), minutes(most_s), minutes(stood_s + spare_s - most_s))
        end
    ),
    day, unit_ids, 'empty'
from stands
where not has_window and is_hopeless is not true and (stood_s < least_s or stood_s + spare_s > most_s)
order by fault;

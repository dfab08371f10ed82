-- A warning. One row is a stand over a change of the clocks that keeps its limits as written, but not in real minutes.
with moves as (
    select
        unit_id, destination as location, day as from_day, midnight(day) + arrival_s as from_s,
        lead(day) over period as until_day, lead(midnight(day) + departure_s) over period as until_s
    from plan_diagrams
    window period as (partition by unit_id order by step)
),

stands as (
    select [unit_id] as unit_ids, location, from_day, from_s, until_day, until_s, min_turnaround_s as least_s, null as most_s
    from moves
    inner join locations using (location)
    where until_day > from_day
    union all
    select unit_ids, location, day, midnight(day) + from_s, day, midnight(day) + until_s, least_s, most_s from plan_stands
),

spanning as (
    select stands.*, shift_s, until_s - stands.from_s + shift_s as real_s
    from stands, period_clock_changes as change
    where coalesce(from_day < first_day, stands.from_s < change.from_s)
        and coalesce(until_day >= first_day, until_s >= change.from_s)
)

select format(
    'The clocks go {} while {} {} at {}, from {}{} to {}{}. {}',
    if(shift_s > 0, 'back', 'forward'), units_named(unit_ids), if(len(unit_ids) = 1, 'stands', 'stand'), place,
    clock(from_s - midnight(from_day)), on_day(from_day), clock(until_s - midnight(until_day)), on_day(until_day),
    case
        when real_s < 0 then format('So it really leaves {} before the arrival.', minutes(-real_s))
        when real_s < least_s then format('That is really {}, but it takes {}.', minutes(real_s), minutes(least_s))
        else format('That is really {}, but max_wait allows {}.', minutes(real_s), minutes(most_s))
    end
) as warning
from spanning
inner join places using (location)
where real_s < least_s or real_s > most_s
order by from_s, warning;

-- Rule 2, and the time that rule 3 adds. One row is a block that has too little or too much time between two trips.
-- One whose empty runs have times, or that visits a yard, is left to stand.sql.
with broken as (
    select
        *,
        concat_ws(
            ', ',
            minutes(nullif(turnaround_s, 0)) || ' to turn round',
            minutes(nullif(running_s, 0)) || ' to run empty',
            minutes(nullif(decoupling_s, 0)) || ' to decouple',
            minutes(nullif(coupling_s, 0)) || ' to couple'
        ) as needs
    from plan_links
    where has_window and (gap_s < least_s or gap_s > most_s) and not is_past(midnight(day) + departure_s)
)

select
    format(
        'Connection: {} {} at {} at {}{} {} and {} {}at {} {}. {}',
        units_named(unit_ids),
        if(units = 1, 'arrives', 'arrive'), here.place, clock(arrival_s), on_day(day), coming(from_trip),
        if(units = 1, 'leaves', 'leave'), if(empty_run, there.place || ' ', ''), clock(departure_s), going(to_trip),
        case
            when gap_s < 0 then format('That is {} before the arrival.', minutes(-gap_s))
            when gap_s < least_s then format('That gives {}, but it takes {}: {}. It is {} short.',
                minutes(gap_s), minutes(least_s), needs, minutes(least_s - gap_s))
            else format('That is {}, but max_wait allows {}. It is {} over.',
                minutes(gap_s), minutes(most_s), minutes(gap_s - most_s))
        end
    ) as fault,
    day, unit_ids
from broken
inner join places as here on from_location = here.location
inner join places as there on to_location = there.location
order by day, arrival_s, fault;

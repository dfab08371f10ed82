-- Rule 6. One row is a location that cannot hold its units on a night, or is left with the wrong ones after a day.
-- Where an actual fleet stands before the first day is given, and a cyclic period's last night is its first.
-- A day that is under way is asked nothing of its nights.
with parked as (
    select
        night,
        location,
        sum(cars) as cars,
        list(unit_id order by unit_rank) as unit_ids,
        list(unit_id order by unit_rank) filter (works) as working,
        if(night = 0, 'start', 'end') as verb,
        if(getvariable('period_days') > 1, 'day ' || greatest(night, 1), 'the day') as day_words
    from plan_nights, rules
    where cars > 0 and (night > 0 or not (cyclic or exists (from fleet))) and not is_under_way(greatest(night, 1))
    group by night, location
    having bool_or(works)
),

balance as (
    select day, location, unit_type, count(*) filter (is_start) as starting, count(*) filter (not is_start) as ending,
        -- Those that make the difference: they start here and end elsewhere, or the reverse.
        list(unit_id order by unit_rank) filter (strays) as unit_ids
    from (
        select unit_id, day, unnest([true, false]) as is_start, unnest([opening.location, closing.location]) as location,
            opening.location <> closing.location as strays
        from plan_days, rules
        where overnight_balance and not is_under_way(day)
    )
    inner join plan_units using (unit_id)
    group by all
)

select format('Stabling: {} {} {} at {}, where stabling is not allowed.',
    units_named(working), verb || if(len(working) = 1, 's', ''), day_words, place) as fault,
    greatest(night, 1) as day, working as unit_ids, verb as part
from parked
inner join places using (location)
where not stabling_allowed
union all
select format('Stabling: {} cars {} {} at {}, which holds {} ({}). That is {} too many.',
    cars, verb, day_words, place, stabling_cars, units_named(unit_ids), cars - stabling_cars),
    greatest(night, 1), unit_ids, verb
from parked
inner join places using (location)
where stabling_allowed and cars > stabling_cars
union all
select format('Stabling: {} starts {} with {} of type {} and ends it with {}, but overnight_balance is on.',
    place, if(getvariable('period_days') > 1, 'day ' || day, 'the day'), counted(starting, 'unit'), unit_type, ending),
    day, unit_ids, if(starting > ending, 'start', 'end')
from balance
inner join places using (location)
where starting <> ending
order by fault;

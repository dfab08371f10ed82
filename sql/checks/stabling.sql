-- Rule 6. One row is a location that cannot hold its units at night, or is left with the wrong ones.
with nights as (
    select 'start' as day_end, starts_at as location, unit_id, unit_rank, unit_type from plan_units
    union all
    select 'end', ends_at, unit_id, unit_rank, unit_type from plan_units
),

parked as (
    select
        day_end,
        location,
        sum(cars) as cars,
        if(count(*) = 1, 'unit ', 'units ') || string_agg(unit_id, ', ' order by unit_rank) as who,
        day_end || if(count(*) = 1, 's', '') as verb
    from nights
    inner join unit_types using (unit_type)
    group by day_end, location
),

balance as (
    select location, unit_type, count(*) filter (day_end = 'start') as starting, count(*) filter (day_end = 'end') as ending
    from nights
    where (select overnight_balance from rules)
    group by all
)

select format('Stabling: {} {} the day at {}, where stabling is not allowed.', who, verb, place) as fault
from parked
inner join places using (location)
where not stabling_allowed
union all
select format('Stabling: {} cars {} the day at {}, which holds {} ({}).', cars, day_end, place, stabling_cars, who)
from parked
inner join places using (location)
where stabling_allowed and cars > stabling_cars
union all
select format('Stabling: {} starts the day with {} of type {} and ends it with {}, but overnight_balance is on.',
    place, counted(starting, 'unit'), unit_type, ending)
from balance
inner join places using (location)
where starting <> ending
order by fault;

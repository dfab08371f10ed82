-- A warning. One row is a location where, at some time, more cars stand than its stabling_cars.
with movements as (
    select origin as location, departure_s as at_s, -cars as cars from plan_diagrams inner join unit_types using (unit_type)
    union all
    select destination, arrival_s, cars from plan_diagrams inner join unit_types using (unit_type)
),

overnight as (
    select starts_at as location, sum(cars) as cars_at_dawn
    from plan_units
    inner join unit_types using (unit_type)
    group by all
),

spells as (
    select
        location,
        at_s,
        lead(at_s) over day as until_s,
        coalesce(cars_at_dawn, 0) + sum(sum(cars)) over day as standing
    from movements
    left join overnight using (location)
    group by location, at_s, cars_at_dawn
    window day as (partition by location order by at_s)
),

crowded as (
    select
        place,
        stabling_cars,
        max(standing) as most,
        first(at_s order by standing desc, at_s) as worst_s,
        first(until_s order by standing desc, at_s) as worst_until_s,
        sum(until_s - at_s) as total_s
    from spells
    inner join places using (location)
    where standing > stabling_cars and until_s is not null  -- after the last movement it is night, which rule 6 covers
    group by all
)

select format('{} cars stand at {} from {} to {}, but stabling_cars is {}. It is over that for {} of the day.',
    most, place, clock(worst_s), clock(worst_until_s), stabling_cars, minutes(total_s)) as warning
from crowded
order by place;

-- A warning. One row is a location with no capacity_cars where, at some time, more cars stand than its stabling_cars.
with movements as (
    select origin as location, midnight(day) + departure_s as at_s, -cars as cars
    from plan_diagrams
    inner join plan_fleet using (unit_id)
    union all
    select destination, midnight(day) + arrival_s, cars from plan_diagrams inner join plan_fleet using (unit_id)
),

overnight as (
    select starts_at as location, sum(cars) as cars_at_dawn
    from plan_fleet
    group by all
),

spells as (
    select
        location,
        at_s,
        lead(at_s) over in_turn as until_s,
        coalesce(cars_at_dawn, 0) + sum(sum(cars)) over in_turn as standing
    from movements
    left join overnight using (location)
    group by location, at_s, cars_at_dawn
    window in_turn as (partition by location order by at_s)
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
    -- After the last movement it is night, which rule 6 covers.
    where capacity_cars is null and standing > stabling_cars and until_s is not null
    group by all
)

select format('{} cars stand at {} from {} to {}, but stabling_cars is {}. It is over that for {} of the {}.',
    most, place, moment(worst_s), moment(worst_until_s), stabling_cars, minutes(total_s),
    if(getvariable('period_days') > 1, 'period', 'day')) as warning
from crowded
order by place;

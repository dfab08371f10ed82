-- One row is a formation that meets rule 1 on a trip. Units are added in the order of their types' names, so each
-- multiset is grown once, and once for all the trips that share their limits. A family with legal formations
-- is not grown: it has those. With when_short, a formation may lack seats, or even units (rule 12).
create or replace table valid_formations as
with recursive limits as (
    select distinct allowed_types, max_units, coalesce(max_cars, 2147483647) as max_cars from trips
),

grown as (
    select l.*, [u.unit_type] as unit_types, u.family, u.cars, u.seats, u.first_class_seats
    from limits l
    join unit_types u on list_contains(l.allowed_types, u.unit_type) and u.cars <= l.max_cars
    where u.family not in (select family from legal_formations)
    union all
    select g.allowed_types, g.max_units, g.max_cars, list_append(g.unit_types, u.unit_type), g.family,
        g.cars + u.cars, g.seats + u.seats, g.first_class_seats + u.first_class_seats
    from grown g
    join unit_types u on u.family = g.family
    where u.unit_type >= g.unit_types[-1] and list_contains(g.allowed_types, u.unit_type)
        and len(g.unit_types) < g.max_units and g.cars + u.cars <= g.max_cars
),

listed as (
    select f.unit_types, f.family, sum(u.cars)::integer as cars, sum(u.seats)::integer as seats,
        sum(u.first_class_seats)::integer as first_class_seats
    from (select *, unnest(unit_types) as unit_type from legal_formations) f
    join unit_types u using (unit_type)
    group by all
),

fitting as (
    from grown
    union all
    select l.*, f.*
    from limits l
    join listed f on list_has_all(l.allowed_types, f.unit_types) and len(f.unit_types) <= l.max_units
        and f.cars <= l.max_cars
)

select t.trip_id, g.unit_types, g.cars, g.seats, g.first_class_seats
from trips t
join fitting g on g.allowed_types = t.allowed_types and g.max_units = t.max_units
    and g.max_cars = coalesce(t.max_cars, 2147483647)
where (g.seats >= t.demand and g.first_class_seats >= t.first_class_demand) or (select when_short != 'stop' from rules)
union all
select trip_id, [], 0, 0, 0 from trips where (select when_short = 'cancel' from rules);

-- One row is a formation that meets rule 1 on a trip. Units are added in the order of their types' names, so each
-- multiset is grown once, and once for all the trips that share their limits.
create or replace table valid_formations as
with recursive limits as (
    select distinct allowed_types, max_units, coalesce(max_cars, 2147483647) as max_cars from trips
),

grown as (
    select l.*, [u.unit_type] as unit_types, u.family, u.cars, u.seats, u.first_class_seats
    from limits l
    join unit_types u on list_contains(l.allowed_types, u.unit_type) and u.cars <= l.max_cars
    union all
    select g.allowed_types, g.max_units, g.max_cars, list_append(g.unit_types, u.unit_type), g.family,
        g.cars + u.cars, g.seats + u.seats, g.first_class_seats + u.first_class_seats
    from grown g
    join unit_types u on u.family = g.family
    where u.unit_type >= g.unit_types[-1] and list_contains(g.allowed_types, u.unit_type)
        and len(g.unit_types) < g.max_units and g.cars + u.cars <= g.max_cars
)

select t.trip_id, g.unit_types, g.cars, g.seats, g.first_class_seats
from trips t
join grown g on g.allowed_types = t.allowed_types and g.max_units = t.max_units
    and g.max_cars = coalesce(t.max_cars, 2147483647)
where g.seats >= t.demand and g.first_class_seats >= t.first_class_demand;

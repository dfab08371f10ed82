-- The trip whose types and limits allow the most formations, demand aside, and how many. Only counts are carried
-- from one length of train to the next, and a trip's count stops at the length that takes it past $enough.
-- A family with legal formations is counted from their rows.
with recursive limits as (
    select allowed_types, max_units, coalesce(max_cars, 2147483647) as max_cars, min(trip_id) as trip_id
    from trips
    group by all
),

grown as (
    select l.trip_id, u.unit_type as last_type, u.family, 1 as units, u.cars, 1::double as formations,
        0::double as shorter
    from limits l
    join unit_types u on list_contains(l.allowed_types, u.unit_type) and u.cars <= l.max_cars
    where u.family not in (select family from legal_formations)
    union all
    select g.trip_id, u.unit_type, g.family, g.units + 1, g.cars + u.cars, sum(g.formations), g.so_far
    from (select *, shorter + sum(formations) over (partition by trip_id) as so_far from grown) g
    join limits l using (trip_id)
    join unit_types u on u.family = g.family
    where u.unit_type >= g.last_type and list_contains(l.allowed_types, u.unit_type)
        and g.units < l.max_units and g.cars + u.cars <= l.max_cars and g.so_far <= $enough
    group by all
),

listed as (
    select f.unit_types, sum(u.cars) as cars
    from (select unit_types, unnest(unit_types) as unit_type from legal_formations) f
    join unit_types u using (unit_type)
    group by all
),

counted as (
    select trip_id, formations from grown
    union all
    select l.trip_id, 1
    from limits l
    join listed f on list_has_all(l.allowed_types, f.unit_types) and len(f.unit_types) <= l.max_units
        and f.cars <= l.max_cars
)

select trip_id, sum(formations)::hugeint as formations
from counted
group by all
order by formations desc, trip_id
limit 1;

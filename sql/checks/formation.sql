-- A run that was stored without this table had no such list.
create table if not exists legal_formations (family varchar, unit_types varchar[]);

-- Rule 1, as rule 12 eases it. One row is a way in which a trip's units do not suit it.
with unlisted as (
    select day, trip_id, min(family) as listed_family
    from plan_workings
    inner join unit_types using (unit_type)
    group by day, trip_id
    having count(distinct family) = 1
        and min(family) in (select family from legal_formations)
        and list(unit_type order by unit_type) not in (select list_sort(legal.unit_types) from legal_formations as legal)
),

counts as (
    select day, trip_id, string_agg(if(many > 1, many || ' × ', '') || unit_type, ' + ' order by unit_type) as made_of
    from (select day, trip_id, unit_type, count(*) as many from plan_workings group by all)
    group by all
),

worked as (
    select
        *,
        list_filter(types, lambda unit_type: not list_contains(allowed_types, unit_type)) as barred_types
    from plan_timetable
    left join unlisted using (day, trip_id)
    left join counts using (day, trip_id)
    cross join (select when_short from rules)
),

reasons as (
    select
        day,
        trip_id,
        origin,
        departure_s,
        unit_ids,
        unnest([
            if(units is null and when_short <> 'cancel', 'has no unit', null),
            if(units > max_units, format('has {} units ({}), but may have {}: {} too many',
                units, made_of, max_units, units - max_units), null),
            if(len(barred_types) > 0, format('may not be worked by {}, only by {}',
                array_to_string(barred_types, ' or '), array_to_string(allowed_types, ' or ')), null),
            if(len(families) > 1, format('has units of different families ({}), which cannot couple', made_of), null),
            if(listed_family is not null, format('runs as {}, which legal_formations does not list for family {}',
                made_of, listed_family), null),
            if(cars > max_cars, format('has {} cars ({}), but may have {}: {} too many',
                cars, made_of, max_cars, cars - max_cars), null),
            if(when_short = 'stop' and seats < demand, format('has {} seats ({}), but needs {}: {} too few',
                seats, made_of, ceil(demand)::bigint, ceil(demand)::bigint - seats), null),
            if(when_short = 'stop' and first_class_seats < first_class_demand,
                format('has {} first-class seats ({}), but needs {}: {} too few', first_class_seats, made_of,
                    ceil(first_class_demand)::bigint, ceil(first_class_demand)::bigint - first_class_seats), null)
        ]) as reason
    from worked
)

select
    format('Formation: {}, the {} from {}{}, {}.', train(trip_id), clock(departure_s), place, on_day(day), reason) as fault,
    day, unit_ids, if(unit_ids is null, 'no unit', null) as kind
from reasons
inner join places on origin = location
where reason is not null
order by day, departure_s, fault;

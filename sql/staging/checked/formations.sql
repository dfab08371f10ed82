-- One row is a trip that no formation can work, with the reason. With a `room_at`, none that fits that location can.
-- Trips and types with faults of their own are left out: those are reported where they lie.
create or replace table unworkable_trips as
with recursive asked as (
    select * replace (
        if($when_short = 'stop', demand, 0) as demand,
        if($when_short = 'stop', first_class_demand, 0) as first_class_demand
    )
    from draft_trips
    where days != [] and $when_short != 'cancel'
),

-- A train need not stand where it may turn in no time, or runs through.
tight_ends as (
    select asked.* replace (capacity_cars as max_cars), location as room_at
    from (select *, unnest([origin, destination]) as location from asked) as asked
    inner join draft_locations as place using (location)
    where min_turnaround_s > 0 and capacity_cars >= 0 and coalesce(capacity_cars < max_cars, true)
        and not (location = destination and next_trips != [])
        and not (location = origin and trip_id in (select unnest(next_trips) from asked))
),

sound_trips as materialized (
    select *, row_number() over () as line, dense_rank() over (order by allowed_types, max_cars, max_units) as kind
    from (from asked where coalesce(max_cars, 1) >= 1 union all by name from tight_ends)
    where unknown_types(allowed_types) is null and max_units between 1 and 100
        and coalesce(allowed_types_unreadable, max_cars_unreadable, max_units_unreadable) is null
        and not exists (
            from draft_unit_types
            where (cars >= 1 and seats >= 0 and first_class_seats >= 0) is not true
                or unit_type is null or coalesce(family_unreadable, first_class_seats_unreadable) is not null
        )
),

-- A faulty list restricts nothing, so that no trip is blamed for it.
listed as (
    select families[1] as family, formation, cars, seats, first_class_seats
    from draft_legal_formations
    where (select bool_and(is_sound) from draft_legal_formations)
),

kinds as (
    select kind, allowed_types, max_cars, max_units, max(first_class_demand) as first_class_wanted
    from sound_trips group by all
),

-- One row is a type that the trips of one kind may use in any formation.
choices as (
    select kinds.*, family, cars, seats, first_class_seats
    from kinds
    inner join draft_unit_types on list_contains(allowed_types, unit_type)
    where family not in (select family from listed)
),

-- Formations grow a unit at a time. Of those alike in all else only the roomiest goes on, which keeps them few.
-- A kind that has more than $enough even so is grown no further, and not judged: the limit on formations refuses it.
formations (kind, family, units, cars, first_class_seats, seats, shorter) as (
    select distinct kind, family, 0, 0::bigint, 0::double, 0::bigint, 0::bigint from choices
    union all
    select
        kind, family, units + 1,
        if(max_cars is null, 0, formations.cars + choices.cars),
        least(formations.first_class_seats + choices.first_class_seats, first_class_wanted),
        max(formations.seats + choices.seats), so_far
    from (
        select *, shorter + count(*) filter (units > 0) over (partition by kind) as so_far from formations
    ) as formations
    inner join choices using (kind, family)
    where so_far <= $enough and units < max_units and coalesce(formations.cars + choices.cars <= max_cars, true)
    group by all
),

best as (
    select
        line,
        max(seats) filter (first_class_seats >= first_class_demand) as most_seats,
        max(first_class_seats) as most_first_class_seats
    from sound_trips as trip
    left join (
        select kind, first_class_seats, max(seats) as seats from formations where units > 0 group by all
        union all
        select kind, first_class_seats, seats
        from kinds
        inner join listed on list_has_all(allowed_types, formation) and len(formation) <= max_units
            and coalesce(cars <= max_cars, true)
    ) using (kind)
    where kind not in (select kind from formations where units > 0 group by kind having count(*) > $enough)
    group by all
)

select
    "row", trip_key, planned_id, room_at,
    if(most_first_class_seats is null and not is_restricted, max_cars, null) as too_few_cars,
    if(most_first_class_seats is null and is_restricted, max_units, null) as nothing_listed,
    if(most_seats is null, most_first_class_seats, null) as too_few_first_class_seats,
    if(most_seats < demand, most_seats, null) as too_few_seats,
    concat(
        'types ', array_to_string(allowed_types, '|'), ', max_units ', max_units, ', max_cars ' || max_cars,
        ', after trip_rules row ' || rule_rows, ', demand scaled by ' || demand_scale,
        ', first_class_demand ' || if(most_seats is null, null, nullif(first_class_demand, 0)),
        if(is_restricted, ', within legal_formations', null)
    ) as formation_limits
from best inner join sound_trips using (line)
cross join lateral (
    select exists (
        from draft_unit_types as allowed
        where list_contains(allowed_types, allowed.unit_type) and allowed.family in (select family from listed)
    ) as is_restricted
)
where (most_seats >= demand) is not true;

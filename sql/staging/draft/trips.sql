-- One row is a trip with its defaults, trip_rules and the what-if demand, on those days on which these are alike.
-- `days` are the period's, and may be none. A trip's second variant, and each later one, has a planned_id of its own.
-- The own_ columns keep what the trip's own row says, so that a fault is laid at the right file.
create or replace table ruled_trips as
with trip_days as (
    select trip_key as trip_row, day, demand as counted
    from (select trip_key, unnest(runs_on) as day from amended_trips) left join counted_demand using (trip_key, day)
),

-- One row is the days of a trip on which the same rules and counts hold. Most trips have one, however long the period.
kinds_of_day as (
    select trip_row, counted, list(day order by day) as days
    from (
        select trip_row, day, counted, list(rule_row order by rule_row) as rule_rows
        from trip_days
        left join (
            select trip_row, rule_row, unnest(days_on(days)) as day
            from rule_matches inner join draft_trip_rules on "row" = rule_row
            where days is not null
        ) using (trip_row, day)
        group by all
    )
    group by trip_row, counted, rule_rows
),

ruled as (  -- arg_max passes over nulls, so each value comes from the last rule that sets it
    select
        trip_row,
        kind.days,
        arg_max(demand, rule_row) as demand,
        arg_max(first_class_demand, rule_row) as first_class_demand,
        arg_max(allowed_types, rule_row) as allowed_types,
        arg_max(max_cars, rule_row) as max_cars,
        arg_max(max_units, rule_row) as max_units,
        arg_max(origin_side, rule_row) as origin_side,
        arg_max(destination_side, rule_row) as destination_side,
        arg_max(reverses, rule_row) as reverses,
        arg_max(mean_delay_s, rule_row) as mean_delay_s,
        arg_max(max_earlier, rule_row) as max_earlier,
        arg_max(max_later, rule_row) as max_later,
        string_agg(rule_row, ', ' order by rule_row) as rule_rows
    from kinds_of_day as kind
    inner join rule_matches using (trip_row)
    inner join (select *, days_on(days) as holds_on from draft_trip_rules) on "row" = rule_row
    where list_contains(holds_on, kind.days[1])
    group by trip_row, kind.days
),

fleet as (
    select coalesce(list(distinct unit_type), []) as every_type from given_unit_types where unit_type is not null
),

variants as (
    select
        trip_key,
        list_sort(flatten(list(kind.days))) as days,
        min(ruled.rule_rows) as rule_rows,
        coalesce(ruled.demand, kind.counted, trip.demand, 0) as demand,
        coalesce(ruled.first_class_demand, trip.first_class_demand, 0) as first_class_demand,
        list_sort(coalesce(ruled.allowed_types, trip.allowed_types, every_type)) as allowed_types,
        coalesce(ruled.max_cars, trip.max_cars, $max_cars::integer) as max_cars,
        coalesce(ruled.max_units, trip.max_units, $max_units::integer) as max_units,
        coalesce(ruled.origin_side, trip.origin_side, 'a') as origin_side,
        coalesce(ruled.destination_side, trip.destination_side, 'a') as destination_side,
        coalesce(ruled.reverses, trip.reverses, false) as reverses,
        coalesce(ruled.mean_delay_s, trip.mean_delay_s, $mean_delay_s::double) as mean_delay_s,
        coalesce(least(coalesce(ruled.max_earlier, trip.max_earlier), $what_if_max_shift::integer), $max_earlier::integer)
            as max_earlier,
        coalesce(least(coalesce(ruled.max_later, trip.max_later), $what_if_max_shift::integer), $max_later::integer)
            as max_later
    from amended_trips as trip
    left join kinds_of_day as kind on kind.trip_row = trip_key
    left join ruled on ruled.trip_row = trip_key and ruled.days = kind.days
    cross join fleet
    group by all
)

select
    trip.* exclude (runs_on) replace (
        coalesce(trip.train_id, trip.trip_id) as train_id,
        past_midnight(trip.departure_s, trip.arrival_s) as arrival_s,
        coalesce(trip.distance_km, 0) as distance_km,
        -- Rounded, or 100 seats scaled by 1.1 would need a hair more than 110.
        coalesce(round(variant.demand * $what_if_demand_scale::double, 6), variant.demand) as demand,
        coalesce(round(variant.first_class_demand * $what_if_demand_scale::double, 6), variant.first_class_demand)
            as first_class_demand,
        variant.allowed_types as allowed_types,
        variant.max_cars as max_cars,
        variant.max_units as max_units,
        variant.days as days,
        variant.origin_side as origin_side,
        variant.destination_side as destination_side,
        variant.reverses as reverses,
        variant.mean_delay_s as mean_delay_s,
        variant.max_earlier as max_earlier,
        variant.max_later as max_later
    ),
    if(
        variant.days[1] > min(variant.days[1]) over (partition by trip.trip_id),
        concat(trip.trip_id, '@', $date::date + variant.days[1] - 1), trip.trip_id
    ) as planned_id,
    trip.arrival_s as own_arrival_s,
    trip.demand as own_demand,
    trip.first_class_demand as own_first_class_demand,
    trip.allowed_types as own_allowed_types,
    trip.max_cars as own_max_cars,
    trip.max_units as own_max_units,
    trip.mean_delay_s as own_mean_delay_s,
    trip.max_earlier as own_max_earlier,
    trip.max_later as own_max_later,
    if($date::date is null and len(trip.days) < 7, trip."row", null) as undated_days,
    if($date::date is null and ($days > 1 or (select count(distinct coalesce(dates, [])) from given_trips) > 1),
        trip.dates[1][1], null)::varchar as undated_dates,
    variant.rule_rows,
    $what_if_demand_scale::double as demand_scale
from amended_trips as trip
inner join variants as variant using (trip_key);

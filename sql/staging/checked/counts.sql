-- One row is a row of the counts table. What is said of a train is said at its first row, and of the table at its first.
create or replace table checked_counts as
with used as (
    select
        stop."row", bool_or(is_unbalanced) as is_unbalanced,
        -- Without a calls table, a train is known only by its ends, and may call anywhere between them.
        bool_and(not is_call and (place in (0, last_place) or has_calls)) as is_off_the_way
    from counted_stops as stop
    inner join (
        select train, max(place) as last_place, max(position) > 2 or $has_feed as has_calls from counted_calls group by all
    ) using (train)
    group by all
),

trains as (
    select
        concat(coalesce(train_number, train_id)) as name,
        bool_or(counted.demand is null) as lacks,
        bool_or(counted.demand is not null and trip_key in (
            select trip_row from rule_matches inner join draft_trip_rules on "row" = rule_row
            where demand is not null and list_contains(days_on(draft_trip_rules.days), day)
        )) as is_overruled,
        min(departure_s) as departure_s
    from (select trip_key, train_id, train_number, departure_s, unnest(days) as day from draft_trips)
    left join counted_demand as counted using (trip_key, day)
    group by all
),

of_table as (
    select
        string_agg(name, chr(10) order by departure_s, name) filter (lacks) as lacking,
        string_agg(name, chr(10) order by departure_s, name) filter (is_overruled) as overruled
    from trains
)

select
    given.* exclude (days),
    "row" = min("row") over () as is_first,
    if(is_first, lacking, null) as lacking,
    if(is_first, overruled, null) as overruled,
    if(count(coalesce(load, load_count, boardings)) over () = 0, "row", null) as uncounted,
    if($date::date is null and count(distinct days) over train > 1, "row", null) as undated_days,
    if(days_on(days) != [] and "row" = min("row") filter (days_on(days) != []) over train, stranger, null) as stranger,
    if("row" = min("row") over train, ambiguous, null) as ambiguous,
    if("row" = min("row") filter (is_unbalanced) over train, format('train {} (row {})', trip, "row"), null) as unbalanced,
    if("row" = min("row") filter (is_off_the_way) over (partition by location),
        format('{} (train {}, row {})', location, trip, "row"), null) as off_the_way
from given_counts as given
cross join of_table
left join used using ("row")
left join count_findings using (trip)
window train as (partition by trip)
order by "row";

-- One row is a row of the trip_rules table, with the number of trips that it matches and what of it has no effect.
create or replace table checked_trip_rules as
with unmet_today as (
    select rule_row, field, alternative, contains(pattern, '|') as in_list
    from rule_names
    anti join names_met using (rule_row, field, alternative)
    anti join (select rule_row, field, alternative as pattern from names_met) using (rule_row, field, pattern)
    where alternative != '' and not contains(alternative, '|')
),

-- One row is a name of a train that the feed has on other days.
elsewhen as (
    select rule_row, field, alternative from unmet_today
    where field in ('trip_id', 'train_number') and (
        lower(alternative) in (select lower(name) from given_trains)
        or contains(alternative, '*') and exists (from given_trains where fits_pattern(lower(name), lower(alternative)))
    )
),

unmet as (
    from unmet_today anti join elsewhen using (rule_row, field, alternative)
),

slips as (
    select rule_row as "row", min(format('the {} ''{}'' is no location, but looks like {}', field, place, meant)) as slip
    from unmet inner join misspelt_places on place = alternative
    where field in ('origin', 'destination') and is_slip and not is_served
    group by all
),

labels as (
    select field, label, loosely(unpadded(label)) as loose from (select distinct field, label from trip_labels)
),

nearest as (
    select field, alternative, first(label order by likeness desc, levenshtein(label, alternative), label) as meant
    from (
        select field, alternative, label, jaro_winkler_similarity(name.loose, labels.loose) as likeness
        from (select distinct field, alternative, loosely(unpadded(alternative)) as loose from unmet) as name
        inner join labels using (field)
    )
    where likeness > 0.81
    group by all
),

remarks as (
    select
        rule_row as "row",
        string_agg(
            concat(' No trip has the ', field, ' ''', alternative, '''.', ' Did you mean ' || meant || '?'), ''
            order by field, alternative
        ) as remark
    from unmet left join nearest using (field, alternative)
    where in_list or meant is not null
    group by all
),

-- One row is a value that a rule sets for a trip on a day of the week, and whether a later rule sets it again.
settings as (
    select rule_row, rule_row < max(rule_row) over (partition by trip_row, name, weekday) as is_replaced
    from rule_matches
    inner join (
        unpivot (
            select
                "row" as rule_row, unnest(coalesce(days, week)) as weekday, demand, first_class_demand,
                len(allowed_types) as types, max_cars, max_units, len(origin_side) as origin_side,
                len(destination_side) as destination_side, reverses::integer as reverses, mean_delay_s,
                max_earlier, max_later
            from draft_trip_rules
            cross join (select if(count(days) > 0, range(1, 8), [1]) as week from draft_trip_rules)
        ) on columns(* exclude (rule_row, weekday))
    ) using (rule_row)
),

-- One row is a rule whose trip_id is a number that several of the trains which it matches have on one day.
shared_numbers as (
    select rule_row as "row", min(trains) as shared_number
    from (
        select rule_row, string_agg(label, '; ' order by departure_s, trip_id) as trains
        from (from names_met where field = 'trip_id' and rank = 2 and not contains(alternative, '*'))
        semi join rule_matches using (rule_row, trip_row)
        inner join (select trip_key as trip_row, * exclude (days), unnest(days) as day from labelled_trips) using (trip_row)
        group by rule_row, alternative, day
        having count(distinct train_id) > 1
    )
    group by all
),

-- One row is a rule that matches a train as timetabled, and no longer what an amendment or a closure has made of it.
lost as (
    select rule_row as "row", array_to_string(list_sort(list(distinct coalesce(train_number, train_id))), ', ') as lost_trains
    from (select *, "row" as trip_row from amended_trips where first_position is not null) as part
    inner join rule_matches using (trip_row)
    anti join (select rule_row, trip_row as trip_key from rule_matches) using (rule_row, trip_key)
    group by all
),

effects as (
    select rule_row as "row", count(*) as trips_matched from rule_matches group by all
)

select
    rule.* exclude (allowed_types, days),
    if($date::date is null and len(days) < 7, "row", null) as undated_days,
    unknown_types(allowed_types) as unknown_types,
    array_to_string(getvariable('unit_types'), ', ') as known_types,
    -- Sides are a matter of the track, so a row that sets only those, for a way that a feed lacks today, is no slip.
    if(
        trips_matched is null and has_feed and (
            coalesce(origin_side, destination_side) is not null and origin != '' and destination != ''
            and coalesce(demand, first_class_demand, len(allowed_types), max_cars, max_units, mean_delay_s) is null
            and coalesce(max_earlier, max_later) is null
            -- Nor is a row for other days: it outlives the run.
            or days_on(days) = [] or names_other_days and remark is null
        ),
        null, coalesce(trips_matched, 0)
    ) as matches,
    -- A feed's route or station may be served on other days, so the rows that are like nothing of today's share a line.
    if(matches = 0 and has_feed and remark is null and names_no_train is null, "row", null) as idle_row,
    if(idle_row is null, matches, null) as trips_matched,
    slip,
    if(
        coalesce(demand, first_class_demand, len(allowed_types), max_cars, max_units) is not null
            or $unit_order and coalesce(origin_side, destination_side) is not null,
        if(len(lost_trains) > 80, regexp_replace(lost_trains[:80], '[^,]*$', ' ...'), lost_trains), null
    ) as lost_trains,
    shared_number,
    coalesce(remark, '') as remark,
    if(trips_matched > 0, remark, null) as idle_names,
    -- A first row for all trips is a default, which is no mistake where every trip has a rule of its own.
    if(
        "row" in (select rule_row from settings group by all having bool_and(is_replaced))
        and concat(trip_id, train_number, route, origin, destination, departs_from_s, departs_until_s, len(days))
            != '',
        "row", null
    ) as replaced_row,
    coalesce(
        demand, first_class_demand, len(allowed_types), max_cars, max_units, len(origin_side), len(destination_side),
        reverses::integer, mean_delay_s, max_earlier, max_later
    ) as first_value_set
from draft_trip_rules as rule
cross join (select exists (from given_trips where feed_days is not null) as has_feed)
left join effects using ("row")
left join remarks using ("row")
left join slips using ("row")
left join lost using ("row")
left join (select distinct rule_row as "row", true as names_other_days from elsewhen) using ("row")
left join (
    select distinct rule_row as "row", true as names_no_train from unmet where field in ('trip_id', 'train_number')
) using ("row")
left join shared_numbers using ("row")
order by "row";

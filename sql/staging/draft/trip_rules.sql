-- One row is a row of the trip_rules table.
create or replace table draft_trip_rules as
select * replace (past_midnight(departs_from_s, departs_until_s) as departs_until_s)
from given_trip_rules;

-- One row is a text by which a rule may know a trip. Of the labels that a name meets, those of the least rank count.
create or replace table trip_labels as
with names as (
    select location, name from given_locations where name is not null
    union
    select location, name from given_names
),

numbered as (
    from amended_trips where exists (from given_trip_rules where train_number is not null)
)

select trip_key as trip_row, 'trip_id' as field, unnest([trip_id, train_id, timetabled_id]) as label, 1 as rank from amended_trips
union all
select trip_key, 'trip_id', train_number, 2 from amended_trips where train_number is not null
union all
select trip_key, 'route', route, 1 from amended_trips
union all
select trip_key, 'route', name, 2 from amended_trips inner join given_routes using (train_id) where name is not null
union all
select trip_key, 'origin', unnest([origin, name]), 1 from amended_trips left join names on location = origin
union all
select trip_key, 'destination', unnest([destination, name]), 1 from amended_trips left join names on location = destination
union all
select trip_key, 'train_number', unnest(if(train_number is null, [trip_id, train_id], [train_number])), 1 from numbered
union all
-- Rules without a trip_id may give ids as train_number. A feed's ids come before its numbers, and a table's after.
select trip_key, 'train_number', unnest([trip_id, train_id]), if(feed_days is null, 2, 0)
from numbered
where not exists (from given_trip_rules where trip_id is not null);

-- One row is a name in a rule's pattern, where | parts alternatives and * stands for any text.
-- An id may hold a bar, so the whole counts too.
create or replace table rule_names as
select distinct rule_row, field, pattern, trim(unnest(list_append(string_split(pattern, '|'), pattern))) as alternative
from (
    unpivot (select "row" as rule_row, trip_id, train_number, route, origin, destination from draft_trip_rules)
    on trip_id, train_number, route, origin, destination into name field value pattern
);

create or replace macro fits_pattern(label, pattern) as
    label like replace(regexp_replace(pattern, '[%_!]', '!\0', 'g'), '*', '%') escape '!';

-- One row is such a name and a trip that has it. Another letter case counts where no trip has the name as written.
create or replace table names_met as
with met as (
    select rule_row, trip_row, field, alternative, rank, label != alternative as in_other_case
    from rule_names inner join trip_labels using (field)
    where lower(label) = lower(alternative)
    union
    select rule_row, trip_row, field, alternative, rank, not fits_pattern(label, alternative)
    from (from rule_names where contains(alternative, '*')) inner join trip_labels using (field)
    where fits_pattern(lower(label), lower(alternative))
)

select rule_row, trip_row, field, alternative, rank
from met
qualify rank() over (partition by rule_row, field, alternative order by in_other_case, rank) = 1;

-- One row is a rule and a trip that it matches, on some day of the week.
create or replace table rule_matches as
with met as (
    select distinct rule_row, trip_row, field from names_met
),

needed as (
    select rule_row, count(distinct field) as fields from rule_names group by rule_row
),

named as (
    select rule_row, trip_row
    from met inner join needed using (rule_row)
    group by rule_row, trip_row, fields
    having count(*) = fields
    union all
    select rule."row", trip_key
    from draft_trip_rules as rule cross join amended_trips as trip
    where coalesce(rule.trip_id, rule.train_number, rule.route, rule.origin, rule.destination) is null
)

select rule_row, trip_row
from named
inner join draft_trip_rules as rule on rule."row" = rule_row
inner join amended_trips as trip on trip_key = trip_row
where coalesce(trip.departure_s >= rule.departs_from_s, true) and coalesce(trip.departure_s <= rule.departs_until_s, true)
    and coalesce(list_has_any(trip.days, rule.days), true)
    -- A rule whose conditions cannot be read would otherwise match every trip.
    and coalesce(
        rule.trip_id_unreadable, rule.route_unreadable, rule.origin_unreadable, rule.destination_unreadable,
        rule.departs_from_unreadable, rule.departs_until_unreadable, rule.train_number_unreadable, rule.days_unreadable
    ) is null;

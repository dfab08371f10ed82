-- One row is a row of the closures table, with what tasks/ingest/resolve/closures.py found of those in the period.
create or replace table checked_closures as
with cancelled as (
    select
        source,
        list(concat(train_number, ', ', hh_mm(departure_s), ' from ', origin_name, ' on ' || if($days > 1, $date::date + day - 1, null))
            order by day, departure_s) as trains
    from draft_amendments
    where action = 'closure' and effect = 'cancelled'
    group by all
)

select
    given.*, found.* exclude ("row"),
    if(ends_s <= starts_s, "row", null) as backwards,
    if(from_location = to_location, "row", null) as one_place,
    array_to_string(trains[:20], '; ') || if(len(trains) > 20, format('; and {} more', len(trains) - 20), '') as cancelled
from given_closures as given
left join closure_findings as found using ("row")
left join cancelled on ends_with(source, ', row ' || "row")
order by "row";

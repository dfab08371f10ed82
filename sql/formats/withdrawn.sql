-- sql/record/withdrawn.sql for a run of format 1, which kept only the ids that its what-if named.
select
    run_id, 1 as day, unnest(json_extract_string(what_if, '$.cancel[*]')) as trip_id, null::varchar as train_number,
    null::varchar as route, null::varchar as origin, null::varchar as destination, null::integer as departure_s,
    null::integer as arrival_s, null::double as demand
from {metrics};

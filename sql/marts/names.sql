-- The macros that give the views the names which people use.
create or replace macro unitplan_places() as table select run_id, location, name from unitplan_rows('inputs/locations');

create or replace macro unitplan_numbers() as table select distinct run_id, trip_id, train_number from unitplan_formations();

-- E3+E3+E4 as 2 × E3 + E4. It is joined, since a correlated subquery would keep a filter on run_id from the files.
create or replace macro unitplan_formation_names() as table
with kinds as (
    select run_id, formation, unnest(string_split(formation, '+')) as kind
    from (select distinct run_id, formation from unitplan_rows('formations'))
)

select
    run_id, formation,
    string_agg(case when how_many > 1 then how_many || ' × ' else '' end || kind, ' + ' order by kind) as formation_name
from (select run_id, formation, kind, count(*) as how_many from kinds group by run_id, formation, kind)
group by run_id, formation;

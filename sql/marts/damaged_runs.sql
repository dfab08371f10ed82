create or replace view damaged_runs as
with files as (
    select
        string_split(inside, '/')[1] as run_id,
        array_to_string(string_split(inside, '/')[2:], '/') as file
    from unitplan_files()
),

known as (
    select run_id, damage
    from (select unnest(runs, recursive := true) from unitplan_left_out())
    where run_id in (select run_id from files)
),

-- Since the last command, which would have noted it.
lost as (
    select run_id, min(file) || ' is missing' as damage
    from (select distinct run_id from files where file like '%.parquet')
    cross join (select unnest(needed) as file from unitplan_left_out())
    anti join files using (run_id, file)
    where run_id not in (select run_id from known)
    group by run_id
)

from known
union all
from lost;

comment on view damaged_runs is 'One row is a run that the other views leave out, with the first of its files at fault.';

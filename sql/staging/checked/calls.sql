-- One row is a row of the calls table.
create or replace table checked_calls as
with fitted as (
    select call_row as "row", bool_or(fits) as fits, bool_and(leaves_s < arrives_s) as is_backwards from named_calls group by all
),

-- Calls that have no time are taken in the order of the rows, and then the times of the others must not go back.
disordered as (
    select distinct call_row as "row", true as is_disordered
    from named_calls
    where fits and not is_end
    qualify count(*) filter (arrives_s is null) over (partition by named_calls."row") > 0
        and arrives_s < lag(leaves_s ignore nulls) over (partition by named_calls."row" order by sequence, call_row)
)

select
    given.*,
    if(fits is null, trip_id, null) as stranger,
    if(not fits, "row", null) as outside,
    if(is_backwards, "row", null) as backwards,
    if(is_disordered, "row", null) as disordered
from given_calls as given left join fitted using ("row") left join disordered using ("row")
order by "row";

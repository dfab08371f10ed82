-- A warning. One row is a unit that comes in too late for the next morning. By location and type, pairing the nth
-- to come in with the nth to go out is the best that can be done, so a late pair there is late in any pairing.
with days as (
    select
        unit_id,
        unit_type,
        starts_at,
        ends_at,
        first_s,
        last_s,
        row_number() over (partition by starts_at, unit_type order by first_s, unit_rank) as nth_out,
        row_number() over (partition by ends_at, unit_type order by last_s, unit_rank) as nth_in
    from plan_units
    inner join (
        select unit_id, min(departure_s) as first_s, max(arrival_s) as last_s from plan_diagrams group by all
    ) using (unit_id)
    where (select overnight_balance from rules)
),

pairs as (
    select
        place,
        evening.unit_type,
        evening.unit_id,
        evening.last_s,
        morning.first_s,
        evening.last_s + min_turnaround_s - (morning.first_s + 86400) as late_s
    from days as evening
    inner join days as morning
        on evening.ends_at = morning.starts_at and evening.unit_type = morning.unit_type and evening.nth_in = morning.nth_out
    inner join places on evening.ends_at = location
)

select format('Unit {} ({}) comes in to {} at {}, {} too late to turn round for the next morning''s start at {}.',
    unit_id, unit_type, place, clock(last_s), minutes(late_s), clock(first_s)) as warning
from pairs
where late_s > 0
order by place, last_s, unit_id;

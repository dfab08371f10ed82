-- One row is a location where units that work on a day stand at its peak.
with under_way as (
    select peak.day, unit_id
    from peak
    inner join run_steps as steps
        on midnight(steps.day) + departure_s <= midnight(peak.day) + at_s
        and midnight(peak.day) + at_s < midnight(steps.day) + arrival_s
),

whereabouts as (
    select
        day,
        coalesce(last(destination order by sequence) filter (arrival_s <= at_s), first(origin order by sequence)) as location
    from run_steps
    inner join peak using (day)
    anti join under_way using (day, unit_id)
    group by day, unit_id
)

select day, name, count(*) as units
from whereabouts
inner join named_locations using (location)
group by day, location, name
order by units desc, name;

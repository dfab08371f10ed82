-- One row is a location where units stand at the peak.
with whereabouts as (
    select
        coalesce(last(destination order by sequence) filter (arrival_s <= at_s), first(origin order by sequence)) as location
    from diagrams, peak
    group by unit_id
    having not bool_or(departure_s <= at_s and at_s < arrival_s)
)

select name, count(*) as units
from whereabouts
inner join locations using (location)
group by location, name
order by units desc, name;

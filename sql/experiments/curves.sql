-- One row is a moment of a variant's searches on a scenario: the mean of their best fleets, once all have a plan.
with moments as (
    select scenario, variant, seconds from progress
    union
    select scenario, variant, search_seconds from trials
),

standing as (
    select m.scenario, m.variant, m.seconds, t.seed, min(p.units) as units
    from moments m
    join trials t using (scenario, variant)
    left join progress p
        on (p.scenario, p.variant, p.seed) = (t.scenario, t.variant, t.seed) and p.seconds <= m.seconds
    where t.units is not null
    group by all
)

select scenario, variant, seconds, avg(units) as mean_units
from standing
group by all
having count(units) = count(*)
order by all

-- Rule 5. One row is a type of which the plan uses too many, or the whole fleet where that is capped.
select fault, unit_ids, 'start' as part
from (
    select unit_type, format('Fleet: the plan uses {} of type {}, which is {} more than the {} available.',
        counted(count(*), 'unit'), unit_type, count(*) - available, available) as fault,
        list(unit_id order by unit_rank) as unit_ids
    from plan_units
    inner join unit_types using (unit_type)
    where days_worked > 0
    group by unit_type, available
    having count(*) > available
    union all
    select null, format('Fleet: the plan uses {}, which is {} more than the cap of {}.',
        counted(count(*), 'unit'), count(*) - most_units, most_units), list(unit_id order by unit_rank)
    from plan_units, rules
    where days_worked > 0
    group by most_units
    having count(*) > most_units
)
order by unit_type;

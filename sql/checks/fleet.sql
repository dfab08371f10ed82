-- Rule 5. One row is a type of which the plan uses too many.
select format('Fleet: the plan uses {} of type {}, which is {} more than the {} available.',
    counted(count(*), 'unit'), unit_type, count(*) - available, available) as fault
from plan_units
inner join unit_types using (unit_type)
group by unit_type, available
having count(*) > available
order by unit_type;

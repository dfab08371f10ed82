-- One row is a type, with how many of its units move from each time on.
select unit_type as type, list(at_s order by at_s) as times, list(moving order by at_s) as moving
from in_service
group by unit_type
order by unit_type;

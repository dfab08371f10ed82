-- One row is a sub-solve after which the search held a valid plan.
select elapsed_seconds as seconds, best_units as units, best_empty_runs as empty_runs, units_bound
from iterations
where best_units is not null
order by elapsed_seconds;

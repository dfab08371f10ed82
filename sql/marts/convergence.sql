create or replace view convergence as
select
    run_id, scenario, date, method, iteration, heuristic, size_offered, solver_status, seconds, elapsed_seconds,
    improved, best_units, best_empty_runs, best_cost, rounds.units_bound
from unitplan_rows('iterations') as rounds
inner join runs using (run_id);

comment on view convergence is 'One row is a sub-solve, with the best plan and the bound as they stood at its end.';

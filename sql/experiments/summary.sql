-- One row is a variant on a scenario: its best plan and its means, over the runs that found a plan.
with variants as (
    select scenario, variant,
        min(trial) as first_trial,
        count(*) as runs,
        count(units) as plans,
        min({'units': units, 'empty_runs': empty_runs, 'cost': cost}) filter (units is not null) as best,
        {'units': avg(units), 'empty_runs': avg(empty_runs), 'cost': round(avg(cost), 2)} as mean,
        bool_or(stop_reason = 'optimal') as optimal,
        max(units_bound) as units_bound,
        avg(iterations) as iterations,
        avg(seconds_to_fleet) as seconds_to_fleet,
        avg(search_seconds) as search_seconds
    from trials
    group by scenario, variant
)

select scenario, variant, runs, plans,
    best.units as best_units, best.empty_runs as best_empty_runs, best.cost as best_cost,
    mean.units as mean_units, mean.empty_runs as mean_empty_runs, mean.cost as mean_cost,
    plans > 0 and best = min(best) over rivals as is_best,
    plans = runs and mean = min(mean) filter (plans = runs) over rivals as is_best_mean,
    optimal, units_bound, iterations, seconds_to_fleet, search_seconds
from variants
window rivals as (partition by scenario)
order by first_trial

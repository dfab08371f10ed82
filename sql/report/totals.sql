-- One row: the figures of a run that its metrics leave out. An empty run's km count once, however many units it moves.
select
    (select coalesce(sum(km), 0) from (select any_value(distance_km) as km from run_steps where activity = 'empty' group by movement))
        as empty_km,
    count(*) as trips,
    sum(couplings) as couplings,
    sum(decouplings) as decouplings,
    count(*) filter (demand > 0) as trips_with_demand,
    sum(demand) / nullif(sum(seats), 0) as load
from formations;

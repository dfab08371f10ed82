-- One row: the figures of a run that its metrics leave out. An empty run's km count once, however many units it moves.
select
    (select coalesce(sum(km), 0) from (select any_value(distance_km) as km from run_steps where activity = 'empty' group by movement))
        as empty_km,
    count(*) as trips,
    count(*) filter (not cancelled) as trips_worked,
    count(*) filter (not cancelled and seats_short + first_class_seats_short > 1e-6) as trips_short,
    coalesce(sum(ceil(round(seats_short, 6)) + ceil(round(first_class_seats_short, 6))) filter (not cancelled), 0)::bigint
        as seats_short,
    sum(couplings) as couplings,
    sum(decouplings) as decouplings,
    count(*) filter (demand > 0) as trips_with_demand,
    sum(least(demand, seats)) / nullif(sum(seats), 0) as load
from formations;

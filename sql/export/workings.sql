-- One row is a step of a unit, with all the units of its train: from the front, where the plan gives their order.
with trains as (
    select
        movement,
        list(unit_id order by position, unit_rank) as units,
        string_agg(unit_type, '+' order by position, unit_type) as formation,
        count(*) > 1 and count(distinct position) = count(*) as is_ordered
    from run_steps
    group by movement
)

select
    run_steps.*, here.name as origin_name, there.name as destination_name,
    trains.units, trains.formation, is_ordered, seats_short, first_class_seats_short
from run_steps
inner join trains using (movement)
inner join named_locations as here on origin = here.location
inner join named_locations as there on destination = there.location
left join formations using (day, trip_id)
order by unit_rank, day, sequence;

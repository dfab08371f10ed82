-- One row is a move or a booking of a unit, with all the units of its train: from the front, where the plan says.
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
    diagrams.*, movement, here.name as origin_name, there.name as destination_name,
    coalesce(trains.units, [unit_id]) as units, trains.formation, is_ordered, seats_short, first_class_seats_short
from diagrams
left join (select unit_id, day, sequence, movement from run_steps) using (unit_id, day, sequence)
left join trains using (movement)
inner join named_locations as here on origin = here.location
inner join named_locations as there on destination = there.location
left join formations using (day, trip_id)
where activity <> 'service'
order by unit_id, day, sequence;

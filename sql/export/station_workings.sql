-- One row is a block's stay at a location on a day: what it arrives on, and what it leaves on.
with stays as (
    select
        day, destination as location, unit_id, unit_type, unit_rank,
        movement as inward, lead(movement) over (partition by unit_id, day order by sequence) as outward
    from run_steps
    union all
    select day, origin, unit_id, unit_type, unit_rank, null, movement from run_steps
    qualify sequence = min(sequence) over (partition by unit_id, day)
),

blocks as (
    select
        day, location, inward, outward,
        string_agg(unit_type, '+' order by unit_type) as formation,
        string_agg(unit_id, ', ' order by unit_rank) as unit_ids
    from stays
    group by all
),

moves as (
    select distinct
        day, movement, coalesce(trip_id, '(empty run)') as working, coalesce(train_number, '(empty run)') as train,
        here.name as from_name, there.name as to_name, departure_s, arrival_s, shift_minutes
    from run_steps
    inner join named_locations as here on origin = here.location
    inner join named_locations as there on destination = there.location
)

select
    name as station,
    period_day(blocks.day) as day,
    day_date(blocks.day) as date,
    arriving.arrival_s,
    if_numbered(coalesce(arriving.train, '(starts the day)')) as arriving_train,
    coalesce(arriving.working, '(starts the day)') as arrives_as,
    arriving.from_name as arrives_from,
    formation,
    unit_ids,
    leaving.departure_s,
    if_numbered(coalesce(leaving.train, '(ends the day)')) as leaving_train,
    coalesce(leaving.working, '(ends the day)') as leaves_as,
    leaving.to_name as leaves_for,
    nullif(leaving.shift_minutes, 0) as shift_minutes,
    round((leaving.departure_s - arriving.arrival_s) / 60, 1) as standing_minutes,
    if_named(location) as location
from blocks
inner join locations using (location)
left join moves as arriving on blocks.day = arriving.day and inward = arriving.movement
left join moves as leaving on blocks.day = leaving.day and outward = leaving.movement
order by
    name, blocks.location, blocks.day, coalesce(arriving.arrival_s, leaving.departure_s), leaving.departure_s, unit_ids;

-- One row is a way in which a diagram is not a unit's day at all. The six rules presume that there is none.
with steps as (
    select
        *,
        format('Unit {}, step {}: ', coalesce(unit_id, '(blank)'), coalesce(sequence::varchar, '(blank)')) as lead_in,
        lag(destination) over day as standing_at,
        lag(activity) over day as previous_activity,
        lag(sequence) over day as previous_sequence
    from plan_steps
    window day as (partition by unit_id order by step)
),

faults as (
    select unit_rank, step, lead_in || 'every step needs a unit_id, a unit_type and a sequence.' as fault
    from steps
    where unit_id is null or unit_type is null or sequence is null

    union all
    select unit_rank, 0, format('Unit {} changes type: {}. A unit keeps one type all day.',
        unit_id, string_agg(distinct unit_type, ' and ' order by unit_type))
    from steps
    group by unit_rank, unit_id
    having count(distinct unit_type) > 1

    union all
    select distinct unit_rank, 0, format('Unit {} is of type {}, which is not in unit_types.', unit_id, unit_type)
    from steps
    anti join unit_types using (unit_type)

    union all
    select unit_rank, 0, format('Unit {} works no trip. Leave a spare unit out of the plan.', unit_id)
    from steps
    group by unit_rank, unit_id
    having bool_and(activity = 'empty')

    union all
    select unit_rank, step, lead_in || 'two steps have this sequence number, so their order is unknown.'
    from steps
    where sequence = previous_sequence

    union all
    select unit_rank, step, lead_in || format('the activity is "{}"; write trip or empty.', coalesce(activity, ''))
    from steps
    where activity is null or activity not in ('trip', 'empty')

    union all
    select unit_rank, step, lead_in || coalesce('trip ' || trip_id || ' is not in the timetable.', 'trip_id is blank.')
    from steps
    anti join trips using (trip_id)
    where activity = 'trip'

    union all
    select unit_rank, step, lead_in || format('trip {} runs from {} to {}, not from {} to {}.',
        trip_id, trips.origin, trips.destination, steps.origin, steps.destination)
    from steps
    inner join trips using (trip_id)
    where steps.origin <> trips.origin or steps.destination <> trips.destination

    union all
    select unit_rank, step, lead_in || format('empty_runs has no run from {} to {}.',
        coalesce(origin, '(blank)'), coalesce(destination, '(blank)'))
    from steps
    anti join empty_runs using (origin, destination)
    where activity = 'empty'

    union all
    select unit_rank, step, lead_in || format('it leaves from {}, but the step before ends at {}.', origin, standing_at)
    from steps
    where origin <> standing_at

    union all
    select unit_rank, step, lead_in || 'a second empty run in a row. At most one lies before, between or after trips.'
    from steps
    where activity = 'empty' and previous_activity = 'empty'
)

select fault
from faults
where fault is not null  -- a blank unit_id or unit_type is reported once, above
order by unit_rank, step, fault;

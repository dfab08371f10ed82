-- One row is a way in which a diagram is not a unit's day at all. The rules presume that there is none.
with steps as materialized (
    select
        *,
        format('Unit {}, {}step {}: ', coalesce(unit_id, '(blank)'),
            if(day <> 1 or getvariable('period_days') > 1, format('day {}, ', day), ''),
            coalesce(sequence::varchar, '(blank)')) as lead_in,
        lag(destination) over period as standing_at,
        if(lag(day) over period = day, lag(activity) over period, null) as previous_activity,
        if(lag(day) over period = day, lag(sequence) over period, null) as previous_sequence,
        lag(day, 2) over period = day and lag(work_id, 2) over period is not null
        and lead(day) over period = day and lead(work_id) over period is not null as second_between_trips
    from plan_steps
    window period as (partition by unit_id order by step)
),

-- One row is a step whose trip is unknown, with the trip between its ends whose id or number is most like it.
nearest as (
    select line, first(name order by edits, name) as meant
    from (
        select line, name, if(ltrim(name, '0') = ltrim(regexp_replace(steps.trip_id, '[.,]0+$', ''), '0'), 0,
            damerau_levenshtein(lower(name), lower(steps.trip_id))) as edits
        from (from steps anti join trips using (trip_id) where activity = 'trip') as steps
        inner join (select origin, destination, days, unnest([trip_id, train_number]) as name from trips) as known
            on list_contains(days, day) and coalesce(steps.origin = known.origin, true)
            and coalesce(steps.destination = known.destination, true)
    )
    where edits <= least(len(name) // 3, 2)
    group by line
),

faults as (
    select unit_rank, step, steps.line, steps.day, [unit_id] as unit_ids,
        if(activity = 'trip' and not coalesce(list_contains(trips.days, day), false), 'not today', null) as kind,
    lead_in || unnest([
        if(unit_id is null or unit_type is null or sequence is null,
            'every step needs a unit_id, a unit_type and a sequence.', null),
        if(sequence = previous_sequence, 'two steps have this sequence number, so their order is unknown.', null),
        if(activity is null or activity not in ('trip', 'empty', 'service', 'booking'),
            format('the activity is "{}"; write trip{}.', coalesce(activity, ''),
                case
                    when exists (from bookings) then if(exists (from services), ', empty, service', ', empty') || ' or booking'
                    else if(exists (from services), ', empty or service', ' or empty')
                end), null),
        if(activity = 'trip' and trips.trip_id is null,
            coalesce('trip ' || steps.trip_id || ' is not in the timetable.' || coalesce(' Did you mean ' || meant || '?', ''),
                'trip_id is blank.'), null),
        if(day between 1 and getvariable('period_days') and not list_contains(trips.days, day),
            format('{} does not run on that day.', train(steps.trip_id)), null),
        if((day, steps.trip_id) in (select day, trip_id from situation_trips where cancelled),
            format('{} is cancelled.', train(steps.trip_id)), null),
        if(activity = 'booking' and bookings.booking_id is null,
            coalesce('the booking ' || steps.booking_id || ' is not in bookings, or is over before the first day.',
                'booking_id is blank.'), null),
        if(bookings.location <> steps.origin or bookings.location <> steps.destination,
            format('{} is at {}. Give that as both origin and destination.', train(work_id), station(bookings.location)), null),
        if(booking_day - day not in (0, 1), format('{} starts on day {}. It belongs to that day{}.',
            train(work_id), booking_day, if(booking_day > 1, ', or to the day before', '')), null),
        if(steps.origin <> trips.origin or steps.destination <> trips.destination,
            format('{} runs from {} to {}, not from {} to {}.', train(steps.trip_id),
                station(trips.origin), station(trips.destination), station(steps.origin), station(steps.destination)), null),
        if(activity = 'empty' and steps.distance_km is null, format('empty_runs has no run from {} to {}.',
            coalesce(station(steps.origin), '(blank)'), coalesce(station(steps.destination), '(blank)')), null),
        if(steps.origin <> standing_at, format('it {} {}, but the step before ends at {}.',
            case when activity = 'booking' then 'is booked at' when is_move then 'leaves from' else 'is serviced at' end,
            station(steps.origin), station(standing_at)), null),
        if(activity = 'empty' and previous_activity = 'empty' and not coalesce(second_between_trips and day_stabling, false)
            and not is_past(midnight(day) + given_s),
            'a second empty run in a row. At most one lies before, between or after trips' || if(
                second_between_trips or exists (from locations where day_stabling),
                ', or two between trips by way of a location with day_stabling.', '.'
            ), null),
        if(activity = 'service' and services.service is null,
            coalesce('the service ' || steps.service || ' is not in services.', 'service is blank.'), null),
        if(activity = 'service' and not coalesce(steps.origin = steps.destination, false),
            'a service is at one location. Give it as both origin and destination.', null),
        if(is_move and previous_activity = 'service', 'it follows a service, which comes after the day''s last move.', null)
    ]) as fault
    from steps
    left join nearest on nearest.line = steps.line
    left join trips on steps.trip_id = trips.trip_id
    left join services on steps.service = services.service
    left join locations on steps.origin = locations.location
    left join (
        -- One that began before the period belongs to its first day, as does one that starts on that day.
        select booking_id, location, greatest(starts_s // 86400 + 1, 1) as booking_day from bookings
    ) as bookings on steps.booking_id = bookings.booking_id

    union all
    select -1, day, null, day, list(distinct unit_id), null,
    format('The plan has {} on day {}, but the period has {}. Set days under [period], or give --days.',
        counted(count(*), 'step'), day, counted(getvariable('period_days'), 'day'))
    from steps
    where day not between 1 and getvariable('period_days')
    group by day

    union all
    select unit_rank, 0, null, null, [unit_id], null, format('Unit {} changes type: {}. A unit keeps one type all day.',
        unit_id, string_agg(distinct unit_type, ' and ' order by unit_type))
    from steps
    group by unit_rank, unit_id
    having count(distinct unit_type) > 1

    union all
    select distinct unit_rank, 0, null, null, [unit_id], 'type ' || unit_type,
        format('Unit {} is of type {}, which is not in unit_types.', unit_id, unit_type)
    from steps
    anti join unit_types using (unit_type)

    union all
    select unit_rank, 0, null, day, [unit_id], null, format('Unit {} works no trip{}. {}', unit_id, on_day(day), if(
        getvariable('period_days') > 1, 'A unit that is idle makes no empty run.', 'Leave a spare unit out of the plan.'
    ))
    from steps
    where is_move
    group by unit_rank, unit_id, day
    having bool_and(activity = 'empty') and not bool_or(is_past(midnight(day) + given_s))
)

select fault, line, day, unit_ids, kind
from faults
where fault is not null  -- a blank unit_id or unit_type is reported once, above
order by unit_rank, step, fault;

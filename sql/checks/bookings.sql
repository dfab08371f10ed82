-- Rule 14. One row is a booking with no unit, too many or the wrong one, or whose unit has too little in hand.
-- One that starts after the day that follows the period is a later plan's. A re-plan is not held to one that it is too
-- late for, or whose own unit has failed.
with held as (
    select booking_id, day, unit_id, unit_type, unit_rank, line from plan_steps where activity = 'booking'
),

in_hand as (
    select line, string_agg(
        format('{} left before its {}', concat_ws(
            ' and ',
            if(km_since + km_left > every_km + 1e-6, km(every_km - km_since), null),
            if(days_since + days_left > every_days, counted(every_days - days_since, 'day'), null)
        ), clocks.service),
        ', and ' order by clocks.service
    ) as has_left
    from plan_clock_parts as clocks
    inner join bookings using (booking_id)
    where (km_left > 0 or days_left > 0) and (km_since + km_left > every_km + 1e-6 or days_since + days_left > every_days)
    group by line
),

reasons as (
    select booking_id, null::integer as day, null::varchar[] as unit_ids, null::bigint as line,
        coalesce('is for unit ' || unit_id || ', which does not keep it', 'has no unit') as reason
    from bookings
    anti join held using (booking_id)
    where required and starts_s < midnight(getvariable('period_days') + 2)
        and not is_past(starts_s) and has_failed(unit_id) is not true

    union all
    select booking_id, min(day), list(unit_id order by unit_rank), null,
        format('is for one unit, but is in the plan {} times ({})', count(*), units_named(list(unit_id order by unit_rank)))
    from held
    group by booking_id
    having count(*) > 1

    union all
    select booking_id, day, [held.unit_id], line, unnest([
        case
            when held.unit_id <> bookings.unit_id then format('is for unit {}, not {}', bookings.unit_id, held.unit_id)
            when held.unit_type <> bookings.unit_type
                then format('is for a unit of type {}, but {} is of type {}', bookings.unit_type, held.unit_id, held.unit_type)
        end,
        format('needs {} in hand, but unit {} comes with {}',
            concat_ws(' and ', km(nullif(km_left, 0)), counted(nullif(days_left, 0), 'day')), held.unit_id, has_left)
    ])
    from held
    inner join bookings using (booking_id)
    left join in_hand using (line)
)

select
    format('Booking: {}, at {} from {} to {}, {}.', train(as_trip(booking_id)), place, moment(starts_s), moment(ends_s), reason)
        as fault,
    day, unit_ids, line
from reasons
inner join bookings using (booking_id)
inner join places using (location)
where reason is not null
order by starts_s, fault;

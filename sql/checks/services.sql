-- Rule 11. One row is a service in the wrong place, a depot or a night that is too full, or a unit that runs overdue.
with nightly as (
    select day, service, location, list(unit_id order by unit_rank) as unit_ids from plan_services group by all
),

overdue as (
    select *, km_since > every_km + 1e-6 as too_far, days_since > every_days as too_long
    from plan_clock_parts
    where has_worked and (serviced or booking_id is null) and (too_far or too_long)
    qualify row_number() over (partition by unit_id, service order by day, step) = 1
),

faults as (
    select day, if(
        list_contains(services.locations, location),
        format('Service: {} gives {} their {} after day {}, which is {} more than its units_per_night of {} ({}).',
            place, counted(len(unit_ids), 'unit'), service, day, len(unit_ids) - units_per_night, units_per_night,
            units_named(unit_ids)),
        format('Service: {} cannot have {} at {} after day {}, only at {}.',
            units_named(unit_ids), service, coalesce(place, location), day,
            array_to_string(list_transform(services.locations, lambda id: station(id)), ' or '))
    ) as fault,
    unit_ids
    from nightly
    inner join services using (service)
    left join places using (location)
    where not list_contains(services.locations, location) or len(unit_ids) > units_per_night

    union all
    select rest_after,
        format('Service: unit {} stands at {} from {}{} until {}. That gives {}, but it takes {} for {}. It is {} short.',
            rest_of, place, clock(rests.from_s - midnight(rest_after)), on_day(rest_after),
            clock(rests.until_s - midnight(until_day + if(leaves_as is null, 0, getvariable('period_days'))))
            || if(getvariable('period_days') > 1, on_day(until_day), ' the next day'),
            minutes(rests.until_s - rests.from_s), minutes(total_s), string_agg(service, ' and ' order by lap_s, step),
            minutes(total_s - rests.until_s + rests.from_s)),
        [rest_of]
    from plan_services
    inner join plan_rests as rests on rest_of = rests.unit_id and rest_after = first_night
    inner join places on rests.location = places.location
    where rests.until_s - rests.from_s < total_s
    group by rest_of, rest_after, place, rests.from_s, rests.until_s, until_day, leaves_as, total_s

    union all
    select day, format('Service: unit {} works day {}, {} it has gone {} since its {}.', unit_id, day,
        coalesce('and by booking ' || booking_id, 'by whose end'),
        concat_ws(
            ' and ',
            if(too_far, format('{} ({} over every_km)', km(km_since), km(km_since - every_km)), null),
            if(too_long, format('{} ({} over every_days)', counted(days_since, 'day'), days_since - every_days), null)
        ), service), [unit_id]
    from overdue

    union all
    select 0, format('Service: {} {} in a rotation that never has its {}, which is due every {}.',
        units_named(list(unit_id order by unit_rank)), if(count(*) = 1, 'is', 'are'), service,
        concat_ws(' or ', km(every_km), counted(every_days, 'day'))), list(unit_id order by unit_rank)
    from (
        select distinct unit_id, unit_rank, service, every_km, every_days
        from plan_clocks
        where worked and days_since is null and (every_days is not null or (every_km is not null and distance_km > 0))
            -- Where the units make no rotations, period.sql says so.
            and not exists (from plan_fleet where works and previous_unit_id is null)
    )
    group by service, every_km, every_days
)

select fault, nullif(day, 0) as day, unit_ids, 'service' as part from faults order by faults.day, fault;

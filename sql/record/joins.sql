-- One row is a unit that one plan leaves otherwise, on its night $left, than another needs it on its night $needed.
-- The views earlier_* and later_* are the two runs' tables. The gravest difference is given: place, time, service.
with left_clocks as (select unit_id, service, km_after, days_after from earlier_service_clocks where day = $left),

-- Both plans have it on one booking, so it does not wait for that to end.
still_booked as (
    select unit_id
    from (from earlier_diagrams where day <= $left)
    semi join (from later_diagrams where day > $needed) using (unit_id, booking_id)
),

undercounted as (
    select unit_id, min(service) as service
    from later_service_clocks as later
    inner join left_clocks as earlier using (unit_id, service)
    where day = $needed + 1
        and (
            every_km is not null and earlier.km_after > km_before + 0.5
            or every_days is not null and earlier.days_after > days_before
        )
    group by unit_id
)

select
    unit_id,
    case
        when earlier.location != later.location
            then format('ends at {} but starts at {}', left_at.name, needed_at.name)
        when earlier.ready_s > later.departure_s and unit_id not in (from still_booked)
            then format('is ready {} min too late', ceil((earlier.ready_s - later.departure_s) / 60)::integer)
        when service is not null then format('is nearer to its {} than the later plan counts', service)
    end as difference
from (from earlier_nights where night = $left) as earlier
inner join (from later_nights where night = $needed) as later using (unit_id)
inner join earlier_locations as left_at on earlier.location = left_at.location
inner join later_locations as needed_at on later.location = needed_at.location
left join undercounted using (unit_id)
where difference is not null
order by earlier.location = later.location, unit_id;

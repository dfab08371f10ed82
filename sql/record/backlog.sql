-- One row is an actual unit and a service for which it will fall due after the period sooner than the depots can take
-- it. A unit that can work k more days, at a day's mean kilometres, needs a place within k nights. The places go to
-- the most urgent first. A slot on offer is a place too, from the day on which it starts, and a unit that is booked for
-- the service in time needs none. It reads a run's stored tables.
with overdue_at_first as (
    select unit_id, bool_and(
        list_contains(locations, location) and (select days > 1 from rules)
        or service in (select service from bookings where service is not null)
    ) as can_be_served
    from fleet
    inner join last_services using (unit_id)
    inner join services using (service)
    where list_contains(unit_types, unit_type)
        and (km_since + (select min(distance_km) from trips) > every_km + 1e-6 or days_since + 1 > every_days)
    group by unit_id
),

overfull as (
    select location
    from fleet
    inner join unit_types using (unit_type)
    inner join locations using (location)
    group by location
    having sum(cars) > min(least(capacity_cars, if(stabling_allowed, stabling_cars, 0)))
),

-- An idle unit counts unless no plan could use it: one that is stranded away from its depot, or may not stand where it is.
at_hand as (
    select unit_id from service_clocks semi join fleet using (unit_id) where worked
    union
    select unit_id
    from fleet
    left join overdue_at_first using (unit_id)
    where in_service and coalesce(can_be_served, true) and location not in (from overfull)
),

mean_day as (
    select coalesce(nullif(sum(distance_km) / count(distinct (unit_id, day)), 0), 1) as day_km
    from diagrams
    where activity in ('trip', 'empty')
),

due as (
    select
        unit_id, unit_type, service, units_per_night * len(locations) as places,
        greatest(least((services.every_km + 1e-7 - km_after) / day_km, services.every_days - days_after), 0) as days_left
    from service_clocks
    semi join at_hand using (unit_id)
    inner join services using (service)
    cross join mean_day
    where day = (select days from rules) and (services.every_km is not null or services.every_days is not null)
),

-- One row is a unit and a booking for its service that starts after the period, and before the unit falls due.
slots as (
    select due.unit_id, service, slot.unit_id is not null as is_its_own
    from due
    inner join (from bookings anti join diagrams using (booking_id)) as slot using (service)
    where starts_s / 86400 - (select days from rules) between 0 and floor(due.days_left) - 1e-9
        and coalesce(slot.unit_id = due.unit_id, slot.unit_type = due.unit_type, true)
),

queued as (
    select
        unit_id, service,
        row_number() over (partition by service order by days_left, unit_id) as turn,
        -- Of those up to this one.
        turn - if(days_left < 1, 0, floor(days_left) * places + coalesce(on_offer, 0)) as without_a_place
    from due
    left join (select unit_id, service, count(*) as on_offer, bool_or(is_its_own) as is_booked from slots group by all)
        using (unit_id, service)
    where (days_left < 1 or places is not null) and is_booked is not true
        -- Of a service that is left to bookings, nothing is known beyond its last slot, or else a week.
        and (places is distinct from 0 or days_left < 1 + (
            select greatest(max(starts_s) // 86400 - (select days from rules), 6) from bookings where bookings.service = due.service
        ))
)

select service, unit_id
from queued
qualify without_a_place > greatest(
    max(without_a_place) over (partition by service order by turn rows between unbounded preceding and 1 preceding), 0
)
order by service, turn;

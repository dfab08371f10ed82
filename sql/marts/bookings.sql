create or replace view bookings as
with held as (
    select run_id, booking_id, day, unit_id, unit_type from unitplan_diagrams() where activity = 'booking'
),

listed as (
    select
        run_id, booking_id, location, starts_s, ends_s, service, required, km_left, days_left, held.unit_id, held.unit_type,
        booked.unit_id as for_unit, booked.unit_type as for_type,
        coalesce(day, least(greatest(starts_s // 86400 + 1, 1), days))::integer as day
    from unitplan_bookings() as booked
    inner join (select run_id, days from unitplan_metrics()) using (run_id)
    left join held using (run_id, booking_id)
    where starts_s < (days + 1) * 86400
)

select
    run_id, scenario, date, day, booking_id, location, name,
    date::timestamp + to_seconds(starts_s - (day - 1) * 86400) as starts_at,
    date::timestamp + to_seconds(ends_s - (day - 1) * 86400) as ends_at,
    unit_id, unit_type, service, required, for_unit, for_type, km_left, days_left
from listed
inner join unitplan_days() using (run_id, day)
left join unitplan_places() using (run_id, location);

comment on view bookings is 'One row is a booking within a run''s reach, with the unit that keeps it.';
comment on column bookings.date is 'The day whose diagram holds it: that on which it starts, or the one before.';
comment on column bookings.unit_id is 'Null for a slot on offer that no unit takes.';
comment on column bookings.for_unit is 'The unit that the booking names. Null for any, as is for_type.';

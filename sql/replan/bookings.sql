-- The bookings that a run's units hold up to its night $night, and that last into the next day.

-- One row is such a booking. It is_done if the unit's diagram goes on after it. Otherwise the unit has yet to leave it,
-- and the next plan holds it again.
create or replace temp table held_over as
select booking_id, unit_id, day, sequence, starts_s - $night * 86400 as starts_s, ends_s - $night * 86400 as ends_s, is_done
from (
    select
        unit_id, day, sequence, booking_id,
        bool_or(activity <> 'booking') over (partition by unit_id order by day desc, sequence desc) as is_done
    from diagrams
    where day <= $night
)
inner join (select booking_id, starts_s, ends_s from bookings) using (booking_id)
where ends_s > $night * 86400;

-- A run that followed no other has no such table.
create table if not exists carried_bookings (booking_id varchar, unit_id varchar, starts_s integer, ends_s integer, is_done boolean);

-- One row is a booking that the next plan is not free to give to any unit, with times from that plan's first midnight.
select booking_id, unit_id, starts_s::integer as starts_s, ends_s::integer as ends_s, is_done
from held_over
where is_done or starts_s < 0
union all
select booking_id, unit_id, starts_s - $night * 86400, ends_s - $night * 86400, is_done
from carried_bookings
where (is_done or $night = 0) and ends_s > $night * 86400
order by booking_id;

-- One row is a unit, of the plan or the actual fleet, on a night. Night n follows day n, and night 0 is the eve of the
-- period. Times count from day n's midnight, so the next morning's are past 24:00. arrival_s is null if the unit has
-- yet to move, and departure_s if it moves no more; a cyclic period has both, from the units before and after it.
-- ready_s is when it has turned round and had its services so far, or else the fleet table's `ready`.
with serviced as (
    select nights.unit_id, night, max(start_s + duration_s) as done_s
    from plan_nights as nights
    inner join plan_services as given on nights.unit_id = given.unit_id and day between first_night and night
    group by all
)

select
    night, unit_id, nights.unit_type, unit_types.cars, nights.location,
    (from_s - midnight(night))::integer as arrival_s,
    (until_s - midnight(night))::integer as departure_s,
    (greatest(coalesce(from_s + min_turnaround_s, fleet.ready_s), done_s) - midnight(night))::integer as ready_s,
    night > 0 and night = first_night as worked,
    not works as parked,
    coalesce(in_service, true) and not has_failed(unit_id) as in_service
from plan_nights as nights
inner join locations using (location)
inner join unit_types using (unit_type)
left join fleet using (unit_id)
left join serviced using (unit_id, night)
where is_real
order by night, unit_rank;

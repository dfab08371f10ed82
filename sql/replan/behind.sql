-- One row is a trip of a run's first day that leaves off its timetabled time, and by how many minutes.
select trip_id, (formations.departure_s - trips.departure_s) // 60 as minutes
from formations
inner join trips using (trip_id)
where day = 1 and not cancelled and minutes <> 0;

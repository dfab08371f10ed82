-- One row is a trip of both timetables whose formation differs.
select trip_id, b.departs, b.origin, b.destination, a.formation as a, b.formation as b, b.on_day
from a
inner join b using (day, trip_id)
where a.formation is distinct from b.formation
order by day, b.departure_s, trip_id;

-- One row is a trip of both timetables whose units go on to different trips. An empty list ends the day.
select trip_id, b.arrives, b.destination, a.forms as a, b.forms as b, b.on_day
from a
inner join b using (day, trip_id)
where list_sort(a.forms) <> list_sort(b.forms)
order by day, b.departure_s, trip_id;

-- One row is a trip, under the id that the timetable has for it, with the dates on which the plan moves it so far.
select
    if(days > 1, plain_trip_id(trip_id), trip_id) as trip,
    string_agg((date + day - 1)::varchar, '|' order by day) as dates,
    shift_minutes
from formations cross join rules
where shift_minutes != 0 and not cancelled
group by all
order by min(departure_s), trip, dates;

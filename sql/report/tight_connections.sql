-- One row is a connection with little time to spare. Through workings are left out: the timetable fixes them.
select
    from_trip,
    to_trip,
    here.name || if(empty_run, ', empty to ' || there.name, '') as place,
    clock(arrival_s) as arrives,
    clock(departure_s) as departs,
    minutes(least_s) as needs,
    minutes(slack_s) as spare,
    count(*) filter (slack_s < 60) over () as under_a_minute
from connections
inner join locations as here on from_location = here.location
inner join locations as there on to_location = there.location
where not through
order by slack_s, arrival_s, from_trip, to_trip
limit $most;

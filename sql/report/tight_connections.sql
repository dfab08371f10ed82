-- One row is a connection with little time to spare on a day, once any shunt is done. Through workings are left out:
-- the timetable fixes them.
with shunted as (
    select day, from_trip, to_trip, unit_ids, sum(stands.shunt_s)::integer as shunt_s
    from connections
    inner join (from stands where shunt_s > 0) as stands using (day, unit_ids)
    where after_trip = from_trip or before_trip = to_trip
    group by all
),

spare as (
    select *, slack_s - coalesce(shunt_s, 0) as spare_s
    from connections
    left join shunted using (day, from_trip, to_trip, unit_ids)
    where not through
)

select
    day,
    from_trip,
    to_trip,
    here.name || coalesce(', by way of ' || via.name, '')
    || if(from_location <> to_location, ', empty to ' || there.name, '') as place,
    clock(arrival_s) as arrives,
    clock(departure_s) as departs,
    minutes(least_s + coalesce(shunt_s, 0)) as needs,
    shunt_s is not null as shunted,
    minutes(spare_s) as spare,
    count(*) filter (spare_s < 60) over (partition by day) as under_a_minute
from spare
inner join named_locations as here on from_location = here.location
inner join named_locations as there on to_location = there.location
left join named_locations as via on yard = via.location
qualify row_number() over (partition by day order by spare_s, arrival_s, from_trip, to_trip) <= $most
order by spare_s, arrival_s, from_trip, to_trip;

-- One row is a connection that passes on much of a day's modelled delay.
select
    day,
    from_trip,
    to_trip,
    here.name || coalesce(', by way of ' || via.name, '')
    || if(from_location <> to_location, ', empty to ' || there.name, '') as place,
    through,
    clock(arrival_s) as arrives,
    clock(departure_s) as departs,
    minutes(slack_s) as slack,
    knock_on_minutes
from connections
inner join named_locations as here on from_location = here.location
inner join named_locations as there on to_location = there.location
left join named_locations as via on yard = via.location
where knock_on_minutes >= 0.05  -- less would be shown as nothing
qualify row_number() over (partition by day order by knock_on_minutes desc, arrival_s, from_trip, to_trip) <= $most
order by knock_on_minutes desc, arrival_s, from_trip, to_trip;

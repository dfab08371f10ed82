-- One row is a weekly pattern; `weekdays` starts on Monday.
create table weekly as
select
    service_id,
    gtfs_date(start_date) as first_date,
    gtfs_date(end_date) as last_date,
    [whole(day) = 1 for day in [monday, tuesday, wednesday, thursday, friday, saturday, sunday]] as weekdays
from gtfs_calendar;

-- One row adds a date to a service, or takes one away.
create table exceptions as
select service_id, gtfs_date(date) as date, whole(exception_type) = 1 as added from gtfs_calendar_dates;

-- One row is a service on a day that is counted from the date.
create table services as
with days as (
    select day::integer as day, $date::date + day::integer as date from range(-1, 3) as days (day)
)

select day, service_id from weekly join days on date between first_date and last_date and weekdays[isodow(date)]
except
select day, service_id from exceptions join days using (date) where not added
union
select day, service_id from exceptions join days using (date) where added;

-- One row is a row of trips.txt, of a chosen route, on one of those days. An in-seat transfer may cross into the next
-- service day, so the days around have the trips that one names, and the rest of their blocks.
create table dated_trips as
with linked as (
    select trip_id, block_id
    from gtfs_trips
    where trip_id in (select unnest([from_trip_id, to_trip_id]) from gtfs_transfers where whole(transfer_type) = 4)
)

select distinct day, trip_id, route, operator, block_id, shape_id, trip_short_name
from gtfs_trips
join chosen_routes using (route_id, route_type)
join services using (service_id)
where day = 0 or trip_id in (select trip_id from linked) or block_id in (select block_id from linked);

-- One row is a trip on one of those days.
create table trip_days as select distinct trip_id, day from dated_trips;

-- One row is a trip that is read.
create table running_trips as
select * exclude (day) from dated_trips
qualify row_number() over (partition by trip_id order by abs(day), day desc, dated_trips) = 1;

insert into findings
select 'repeated_trip', trip_id from dated_trips where day = 0 group by trip_id having count(*) > 1
union all
select 'other_mode', trip_id
from gtfs_trips
semi join chosen_routes using (route_id)
anti join chosen_routes as in_its_mode using (route_id, route_type)
semi join (from services where day = 0) using (service_id)
union all
select 'unknown_route', trip_id from gtfs_trips anti join routes using (route_id)
union all
select 'unknown_service', trip_id
from gtfs_trips
semi join chosen_routes using (route_id, route_type)
anti join weekly using (service_id)
anti join exceptions using (service_id);

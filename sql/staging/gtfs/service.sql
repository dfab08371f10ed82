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

-- One row is a trip of a chosen route that runs on the date.
create table running_trips as
with services as (
    select service_id from weekly where $date::date between first_date and last_date and weekdays[isodow($date::date)]
    except
    select service_id from exceptions where date = $date::date and not added
    union
    select service_id from exceptions where date = $date::date and added
)

select distinct trip_id, route, operator, block_id, shape_id, trip_short_name
from gtfs_trips
join chosen_routes using (route_id)
semi join services using (service_id);

insert into findings
select 'repeated_trip', trip_id from running_trips group by trip_id having count(*) > 1
union all
select 'unknown_route', trip_id from gtfs_trips anti join routes using (route_id)
union all
select 'unknown_service', trip_id
from gtfs_trips
semi join chosen_routes using (route_id)
anti join weekly using (service_id)
anti join exceptions using (service_id);

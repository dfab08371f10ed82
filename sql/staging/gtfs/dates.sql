-- What the feed says of other dates than the one that is read.

insert into cover select min(gtfs_date(feed_start_date)), max(gtfs_date(feed_end_date)) from gtfs_feed_info;

insert into findings
select 'unknown_cover', text
from (select unnest([feed_start_date, feed_end_date]) as text from gtfs_feed_info)
where text is not null and gtfs_date(text) is null;

insert into recurrences
select distinct train_id, day from sources join gtfs_trips on trip_id = source_trip_id join services using (service_id);

insert into patterns
with sizes as (
    select service_id, count(*) as trips
    from gtfs_trips
    semi join chosen_routes using (route_id, route_type)
    group by service_id
),

-- An exception counts only where it differs from the weekly pattern.
changes as (
    select
        service_id,
        date,
        bool_or(added)::integer
        - bool_or((date between first_date and last_date and weekdays[isodow(date)]) is true)::integer as change
    from exceptions
    left join weekly using (service_id)
    group by service_id, date
)

select first_date, last_date, array_to_string(weekdays::integer[], ''), sum(trips)
from weekly
join sizes using (service_id)
group by all
union all
select date, date, '1111111', sum(change * trips) from changes join sizes using (service_id) group by date;

-- One row: the first and last dates on which a chosen route runs.
with services as (
    select distinct service_id from gtfs_trips semi join chosen_routes using (route_id, route_type)
),

-- Patterns can run for centuries, so look only at a year from each end.
pattern_dates as (
    select service_id, weekdays, unnest([first_date + days::integer, last_date - days::integer]) as date
    from weekly
    semi join services using (service_id)
    join range(366) as offsets (days) on days <= last_date - first_date
),

dates as (
    select service_id, date from pattern_dates where weekdays[isodow(date)]
    except
    select service_id, date from exceptions where not added
    union
    select service_id, date from exceptions semi join services using (service_id) where added
)

select min(date), max(date) from dates;

-- One row is a stop of a trip, in order. Stops between the timed ones have null times.
create table trip_calls as
with typed as (
    select distinct
        trip_id,
        whole(stop_sequence) as stop_sequence,
        stop_id,
        seconds(coalesce(arrival_time, departure_time)) as arrives_s,
        seconds(coalesce(departure_time, arrival_time)) as departs_s,
        number(shape_dist_traveled) as travelled
    from gtfs_stop_times
),

-- A clock that falls by more than half a day has passed midnight, where GTFS asks for 24:00 and beyond.
stepped as (
    select
        *,
        row_number() over trip as position,
        coalesce(lag(departs_s ignore nulls) over trip - arrives_s > 43200, false)::integer as wraps_before,
        coalesce(arrives_s - departs_s > 43200, false)::integer as wraps_within,
        km_between(lag(lat) over trip, lag(lon) over trip, lat, lon) as hop_km
    from typed
    join stop_stations using (stop_id)
    window trip as (partition by trip_id order by stop_sequence)
)

select
    trip_id,
    stop_sequence,
    position,
    location,
    lat,
    lon,
    travelled,
    sum(wraps_before + wraps_within) over trip as midnights,
    (arrives_s + 86400 * (midnights - wraps_within))::integer as arrival_s,
    (departs_s + 86400 * midnights)::integer as departure_s,
    case  -- null from the first stop that has no coordinates
        when bool_and(lat is not null) over trip then coalesce(sum(hop_km) over trip, 0)
    end as straight_km
from stepped
window trip as (partition by trip_id order by position);

-- One row is a trip from end to end.
create table trip_ends as
select
    trip_id,
    first(location order by position) as origin,
    last(location order by position) as destination,
    first(departure_s order by position) as departure_s,
    last(arrival_s order by position) as arrival_s,
    list(location order by position) as stations,
    first({'lat': lat, 'lon': lon} order by position) as first_point,
    last({'lat': lat, 'lon': lon} order by position) as last_point,
    last(travelled order by position) - first(travelled order by position) as travelled,
    last(straight_km order by position) as straight_km
from trip_calls
group by trip_id
having count(*) > 1;

insert into findings
select 'too_few_stops', trip_id from running_trips anti join trip_ends using (trip_id)
union all
select 'repeated_sequence', trip_id from trip_calls group by trip_id, stop_sequence having count(*) > 1
union all
select 'wrapped', trip_id from trip_calls where midnights > 0
union all
select 'untimed_end', trip_id from trip_ends where departure_s is null or arrival_s is null
union all
select 'backwards', trip_id from trip_ends where arrival_s < departure_s;

-- A fault in a trip of another day is for that day to report.
create table other_days_faults as
from findings
where kind in ('too_few_stops', 'repeated_sequence', 'untimed_end', 'backwards', 'empty_window')
    and subject not in (select trip_id from trip_days where day = 0);

delete from trip_ends where trip_id in (select subject from other_days_faults);
delete from findings where (kind, subject) in (select (kind, subject) from other_days_faults);

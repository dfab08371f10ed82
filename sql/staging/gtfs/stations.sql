-- One row is a row of stops.txt. `plain_name` drops the platform, so that "Ely platform 2" matches "Ely".
create table stops as
with typed as (
    select distinct on (stop_id)
        stop_id,
        stop_name,
        parent_station,
        coalesce(whole(location_type), 0) as location_type,
        coalesce(stop_lat, stop_lon) is not null as has_coordinates,
        number(stop_lat) as lat,
        number(stop_lon) as lon,
        abs(lat) <= 90 and abs(lon) <= 180 and (lat <> 0 or lon <> 0) as is_placed
    from gtfs_stops
    where stop_id is not null
    order by stop_id, rowid
)

select
    * replace (if(is_placed, lat, null) as lat, if(is_placed, lon, null) as lon),
    regexp_replace(
        stop_name,
        '[\s,(-]+((platform|plat|track|gleis|voie|quai|spoor|binario|v[ií]a|and[eé]n)\.?\s*(\d+[a-z]?|[a-z])'
        || '|(north|south|east|west|in|out)bound)\)?$',
        '',
        'i'
    ) as plain_name,
    regexp_replace(lower(strip_accents(plain_name)), '[^\pL\pN]', '', 'g') as name_key
from typed;

-- One row is a stop at which a train of the day calls, with its station. A station's id does not depend on the
-- date: it is the parent's, or else that of a station of the same name nearby, or else the least among its namesakes.
create table stop_stations as
with recursive served as (
    select distinct stop_id from gtfs_stop_times
),

parentless as (
    select * from stops where parent_station is null and location_type in (0, 1) and name_key <> ''
),

namesakes (stop_id, other_id, name_key, lat, lon, is_station) as (
    select stop_id, stop_id, name_key, lat, lon, location_type = 1 from parentless semi join served using (stop_id)
    union
    select namesakes.stop_id, other.stop_id, other.name_key, other.lat, other.lon, other.location_type = 1
    from namesakes
    join parentless as other using (name_key)
    where not is_station and km_between(namesakes.lat, namesakes.lon, other.lat, other.lon) <= $same_station_km
),

by_name as (
    select stop_id, first(other_id order by not is_station, other_id) as location from namesakes group by stop_id
)

select
    served.stop_id,
    coalesce(parent.parent_station, stops.parent_station, by_name.location, served.stop_id) as location,
    stops.plain_name,
    coalesce(stops.lat, parent.lat) as lat,
    coalesce(stops.lon, parent.lon) as lon,
    stops.parent_station is null as is_parentless
from served
left join stops on stops.stop_id = served.stop_id
left join stops as parent on parent.stop_id = stops.parent_station
left join by_name on by_name.stop_id = served.stop_id;

insert into places
select location, coalesce(min(station.plain_name), min(stop_stations.plain_name))
from stop_stations
left join stops as station on station.stop_id = location
group by location;

insert into findings
select 'unknown_stop', stop_id from stop_stations anti join stops using (stop_id)
union all
select 'bad_coordinates', stop_id from stops semi join stop_stations using (stop_id) where has_coordinates and lat is null
union all
select 'merged', name
from stop_stations
join places using (location)
group by location, name
having count(*) > 1 and bool_or(is_parentless);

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
    regexp_replace(lower(strip_accents(plain_name)), '[^\pL\pN]', '', 'g') as name_key,
    list_has_any([lower(stop_id), lower(stop_name), lower(plain_name)], $named::varchar[]) as is_named,
    list_has_any([lower(stop_id), lower(stop_name), lower(plain_name)], $separate::varchar[]) as is_separate
from typed;

-- One row is a station that has the name and position of another, whose id it takes.
insert into merges
with stations as (
    from stops where location_type = 1 and name_key <> '' and not is_separate
),

lowest as (
    select one.stop_id as location, min(other.stop_id) as kept
    from stations as one
    join stations as other using (name_key)
    where other.stop_id < one.stop_id and km_between(one.lat, one.lon, other.lat, other.lon) <= $same_spot_km
    group by one.stop_id
)

select location, coalesce(onward.kept, lowest.kept)
from lowest
left join (select location as kept_location, kept from lowest) as onward on kept_location = lowest.kept;

-- One row is a stop at which a train calls, or that a setting or a linked trip names, with its station. A station's id
-- does not depend on the date: it is the parent's, or else that of a station of the same name nearby, or else the
-- least among its namesakes.
create table stop_stations as
with recursive served as (
    select stop_id, bool_or(is_served) as is_served
    from (
        select stop_id, true as is_served from gtfs_stop_times
        union all
        select stop_id, false from stops
        where is_named
            or stop_id in (select unnest([from_stop_id, to_stop_id]) from gtfs_transfers where whole(transfer_type) = 4)
    )
    group by stop_id
),

parentless as (
    select * from stops where parent_station is null and location_type in (0, 1) and name_key <> '' and not is_separate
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
    is_served,
    coalesce(parent.parent_station, stops.parent_station, by_name.location, served.stop_id) as own_station,
    own_station as location,
    stops.plain_name,
    coalesce(stops.lat, parent.lat) as lat,
    coalesce(stops.lon, parent.lon) as lon,
    stops.parent_station is null as is_parentless
from served
left join stops on stops.stop_id = served.stop_id
left join stops as parent on parent.stop_id = stops.parent_station
left join by_name on by_name.stop_id = served.stop_id;

update stop_stations set location = kept from merges where merges.location = own_station;

insert into findings
select 'unknown_stop', stop_id from stop_stations anti join stops using (stop_id)
union all
select 'bad_coordinates', stop_id
from stops
semi join (from stop_stations where is_served) using (stop_id)
where has_coordinates and lat is null;

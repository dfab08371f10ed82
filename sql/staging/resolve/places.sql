-- One row is a station or a listed location, with its name and position.
create or replace table positions as
select
    location, coalesce(listed.name, stations.name, location) as name,
    coalesce(stations.lat, listed.lat) as lat, coalesce(stations.lon, listed.lon) as lon
from stations full join (select distinct on (location) * from given_locations) as listed using (location);

create or replace macro place_name(place) as coalesce((select name from positions where positions.location = place), place);

-- The great-circle distance, near enough for stations that one hop joins.
create or replace macro km_between(lat1, lon1, lat2, lon2) as
    111.195 * sqrt(pow(lat2 - lat1, 2) + pow((lon2 - lon1) * cos(radians(lat1 + lat2) / 2), 2));

create or replace macro hh_mm(at_s) as printf('%02d:%02d', at_s // 3600, at_s // 60 % 60);

-- A station that these tables make an end of trips has the feed's name for it.
insert into given_names
select location, name from stations anti join given_names using (location);

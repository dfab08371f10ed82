-- Applies the scenario's own merges of stations, and then lists the stations.
create table chosen_merges as select unnest($merged::varchar[]) as location, unnest($kept::varchar[]) as kept;

update merges set kept = chosen.kept from chosen_merges as chosen where chosen.location = merges.kept;
insert into merges from chosen_merges;

insert into places
select location, coalesce(min(station.plain_name), min(stop_stations.plain_name))
from stop_stations
left join stops as station on station.stop_id = location
group by location;

insert into findings
select 'merged', name
from stop_stations
join places using (location)
where is_served
group by location, name
having (count(*) > 1 and bool_or(is_parentless)) or count(distinct own_station) > 1;

update stop_stations set location = kept from chosen_merges where chosen_merges.location = stop_stations.location;

insert into positions select location, lat, lon from stop_stations where is_served and lat is not null;

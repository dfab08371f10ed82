-- A trip's own mode overrides its route's. Feeds give it as trip_route_type, or as route_type in trips.txt.
create table trip_modes as
select trip_id, route_id, given, whole(given) as route_type
from (select trip_id, route_id, coalesce(trip_route_type, route_type) as given from gtfs_trips)
where given is not null;

insert into findings select 'unknown_mode', format('{} ({})', trip_id, given) from trip_modes where route_type is null;

alter table gtfs_trips alter route_type type integer using whole(coalesce(trip_route_type, route_type));

-- One row is a route in one mode, its own or a trip's, with what the filters make of it.
create table routes as
with only_agency as (  -- a feed of one agency need not name it on its routes
    select any_value(agency_id) as agency_id, any_value(agency_name) as agency_name
    from gtfs_agency
    having count(*) = 1
),

described as (
    select distinct on (route_id)
        route_id,
        coalesce(route_short_name, route_long_name, route_id) as route,
        route_long_name,
        whole(route_type) as route_type,
        coalesce(gtfs_routes.agency_id, only_agency.agency_id) as operator_id,
        coalesce(gtfs_agency.agency_name, only_agency.agency_name) as operator_name,
        coalesce(operator_id || ' (' || operator_name || ')', operator_id, operator_name) as operator,
        [operator_id, operator_name] as operator_names,
        [route_id, route_short_name, route_long_name] as route_names,
        [lower(name) for name in operator_names] as operator_keys,
        [lower(name) for name in route_names] as route_keys
    from gtfs_routes
    left join gtfs_agency on gtfs_agency.agency_id = gtfs_routes.agency_id
    left join only_agency on true
    order by route_id, gtfs_routes.rowid
),

in_each_mode as (
    select *, route_type as usual_type from described
    union
    select described.* replace (trip_modes.route_type as route_type), described.route_type
    from described
    join trip_modes using (route_id)
    where trip_modes.route_type is not null
)

select
    *,
    (len($operators::varchar[]) = 0 or list_has_any(operator_keys, $operators::varchar[]))
    and (len($routes::varchar[]) = 0 or list_has_any(route_keys, $routes::varchar[])) as is_named,
    list_contains($route_types::integer[], route_type) as in_mode
from in_each_mode;

update gtfs_trips set route_type = usual_type
from routes
where routes.route_id = gtfs_trips.route_id and gtfs_trips.route_type is null;

-- One row is a route that is read, in a mode that is.
create table chosen_routes as
select route_id, route_type, route, coalesce(operator, '') as operator from routes where is_named and in_mode;

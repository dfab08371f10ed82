-- One row is a row of the locations table, with what its suite needs to know from other tables.
create or replace table checked_locations as
with used as (
    select unnest([origin, destination]) as location from amended_trips
    union
    select location from given_locations semi join timetabled_calls using (location)
    where turnback is not null or exists (from given_calls) or exists (from given_amendments) or exists (from given_closures)
    union
    select unnest([origin, destination]) from given_empty_runs
    union
    select location from given_fleet
    union
    select location from given_bookings
),

-- One row is a location with no room for a trip that starts or ends there, and that can be worked but for that.
cramped as (
    select room_at as location, arg_min(name, "row") as cramped_trip
    from unworkable_trips anti join (from unworkable_trips where room_at is null) using (planned_id)
    inner join (select planned_id, name from labelled_trips) using (planned_id)
    group by room_at
),

runs as (
    from given_empty_runs where origin != destination
),

-- One row is a row that nothing reaches, with the unlisted location whose id or name is most like its own.
alike as (
    select
        given."row",
        arg_max(if(served.name = served.location, served.name, format('{} ({})', served.name, served.location)),
            (likeness, served.location)) as served_alike
    from (from given_locations anti join used using (location)) as given
    cross join (from draft_locations where "row" is null) as served
    cross join lateral (
        select greatest(
            (loosely(unpadded(given.location)) = loosely(unpadded(served.location)))::double,
            jaro_winkler_similarity(loosely(given.location), loosely(served.name))
        ) as likeness
    )
    where likeness > 0.9
    group by all
)

select
    given.*,
    named.label as place,
    draft.min_turnaround_s as turnaround_in_force_s,
    draft.max_wait_s as wait_in_force_s,
    if(used.location is null, given.location, null) as unused_location,
    served_alike,
    -- `init` lists every location of its day, so only a row that sets a rule is worth a word on another day.
    if(served_alike is null and (
        coalesce(given.min_turnaround_s, given.coupling_time_s, given.decoupling_time_s, given.max_wait_s,
            given.stabling_cars, given.capacity_cars, given.shunt_time_s) is not null
        or false in (given.coupling_allowed, given.decoupling_allowed, given.stabling_allowed)
    ), if(unused_location is null, null, named.label), null) as idle_location,
    if(not given.stabling_allowed and given.stabling_cars > 0, given.stabling_cars, null) as unusable_stabling_cars,
    cramped_trip,
    if(given.day_stabling, nullif(concat_ws(' or ',
        if(exists (from runs where destination = given.location), null, 'reaches'),
        if(exists (from runs where origin = given.location), null, 'leaves')
    ), ''), null) as yard_lacks
from given_locations as given
inner join draft_locations as draft using ("row")
left join alike using ("row")
left join cramped on cramped.location = given.location
left join labelled_places as named on named.location = given.location
left join used on used.location = given.location
order by given."row";

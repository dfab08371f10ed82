-- An id without what typing changes: letter case and width, accents, and punctuation that parts no two digits.
create or replace macro loosely(id) as translate(
        id,
        array_to_string([chr(code::integer) for code in range(65281, 65375)], ''),
        array_to_string([chr(code::integer) for code in range(33, 127)], '')
    )
    .strip_accents()
    .lower()
    .regexp_replace('(\d)[\s.,_''-]+(\d)', '\1/\2', 'g')
    .regexp_replace('[\s.,_''-]', '', 'g');

-- An id without what a spreadsheet changes when it takes it for a number: leading zeros and a final .0.
create or replace macro unpadded(id) as regexp_replace(id, '^0*(\d+)([.,]0+)?$', '\1');

-- The items of a list that name no unit type, as text; null if there are none.
create or replace macro unknown_types(types) as nullif(array_to_string(
    [item for item in types if not list_contains(getvariable('unit_types'), item)], ', '
), '');

-- One row is a location, as messages name it.
create or replace table labelled_places as
select location, min(name) as name, min(if(name = location, location, format('{} ({})', name, location))) as label
from draft_locations
group by location;

-- One row is a trip, with its name in a sentence and its label in a list.
create or replace table labelled_trips as
select
    trip.* exclude (id, number, beside),
    concat(number, beside) as name,
    concat(number, printf(', %02d:%02d', departure_s // 3600, departure_s // 60 % 60), ' ', here.name, ' to ', there.name, beside)
        as label
from (
    select
        *,
        if(feed_days is null, trip_id, planned_id) as id,
        coalesce(train_number, id) as number,
        ' (id ' || nullif(id, number) || ')' as beside
    from draft_trips
) as trip
left join labelled_places as here on here.location = origin
left join labelled_places as there on there.location = destination;

set variable unit_types = (select coalesce(list(unit_type order by "row"), []) from given_unit_types);
set variable locations = (select coalesce(list(distinct location), []) from draft_locations);

-- One row is a set of ids that the suites refer to as a $PARAMETER, or suggest from.
select 'locations', coalesce(list(distinct location), []) from draft_locations where location is not null
union all
select 'places', coalesce(list(distinct place), [])
from (select unnest([location, name]) as place from draft_locations)
where place is not null
union all
select 'stops', coalesce(list(distinct location), []) from timetabled_calls
where location is not null and exists (from given_amendments)
union all
select 'unlisted', coalesce(list(distinct location), []) from draft_locations where "row" is null
union all
select 'unit_types', coalesce(list(distinct unit_type), []) from draft_unit_types where unit_type is not null
union all
select 'units', coalesce(list(distinct unit_id), []) from given_fleet where unit_id is not null
union all
select 'services', coalesce(list(distinct service), []) from given_services where service is not null
union all
select 'trains', coalesce(list(distinct name), [])
from (select unnest([trip_id, train_number]) as name from given_trips)
where name is not null
union all
select 'trips', coalesce(list(distinct id), [])
from (select unnest([trip_id, planned_id]) as id from draft_trips)
where id is not null;

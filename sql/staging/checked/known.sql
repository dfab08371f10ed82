-- An id without what spreadsheets and typing change: letter case, accents, spacing, leading zeros and a final .0.
create or replace macro loosely(id) as regexp_replace(
    regexp_replace(regexp_replace(lower(strip_accents(id)), '[.,]0+$', ''), '[\s.,_''-]', '', 'g'), '^0+(.)', '\1'
);

-- The items of a list that name no unit type, as text; null if there are none.
create or replace macro unknown_types(types) as nullif(array_to_string(
    [item for item in types if not list_contains(getvariable('unit_types'), item)], ', '
), '');

set variable unit_types = (select coalesce(list(unit_type order by "row"), []) from given_unit_types);

-- One row is a set of ids that the suites refer to as a $PARAMETER.
select 'locations', coalesce(list(distinct location), []) from draft_locations where location is not null
union all
select 'unit_types', coalesce(list(distinct unit_type), []) from draft_unit_types where unit_type is not null
union all
select 'trips', coalesce(list(distinct trip_id), []) from draft_trips where trip_id is not null;

-- One row is a row of the legal_formations table, with what its suite needs to know from other tables.
create or replace table checked_legal_formations as
select
    "row",
    formation_unreadable,
    array_to_string(formation, '|') as formation,
    unknown_types(formation) as unknown_types,
    array_to_string(getvariable('unit_types'), ', ') as known_types,
    if(len(families) > 1, array_to_string(families, ' and '), null) as mixed_families,
    fewer_units_allowed,
    if(is_sound and fewer_units_allowed is null and not exists (
        from (select distinct allowed_types, max_units, max_cars from draft_trips)
        where list_has_all(allowed_types, listed.formation) and len(listed.formation) <= max_units
            and coalesce(listed.cars <= max_cars, true)
    ), "row", null) as fits_no_trip
from (
    select
        *,
        (select nullif(least(max(max_units), len(formation)), len(formation)) from draft_trips) as fewer_units_allowed
    from draft_legal_formations
) as listed
order by "row";

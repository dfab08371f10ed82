-- One row is a row of the legal_formations table, with what its suite needs to know from other tables.
create or replace table checked_legal_formations as
select
    "row",
    formation_unreadable,
    array_to_string(formation, '|') as formation,
    unknown_types(formation) as unknown_types,
    array_to_string(getvariable('unit_types'), ', ') as known_types,
    if(len(families) > 1, array_to_string(families, ' and '), null) as mixed_families,
    (select nullif(least(max(max_units), len(formation)), len(formation)) from draft_trips) as fewer_units_allowed
from draft_legal_formations
order by "row";

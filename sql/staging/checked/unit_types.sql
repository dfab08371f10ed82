-- One row is a type of unit, with what its suite needs to know from other rows.
create or replace table checked_unit_types as
select
    *,
    if(contains(unit_type, '|'), unit_type, null) as unit_type_with_bar,
    if(cars > 0, (seats::double + first_class_seats) / cars, null) as seats_per_car,
    nullif(first_value(family) over (partition by loosely(family) order by "row"), family) as family_meant,
    if(
        family in (select families[1] from draft_legal_formations where is_sound)
        and unit_type not in (select unnest(formation) from draft_legal_formations),
        unit_type, null
    ) as in_no_formation
from draft_unit_types
order by "row";

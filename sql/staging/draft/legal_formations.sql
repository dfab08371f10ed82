-- One row is a row of the legal_formations table, its types in order, with what its known units add up to.
create or replace table draft_legal_formations as
with totals as (
    select
        listed."row",
        list_sort(list(distinct family)) as families,
        count(distinct place) as known_units,
        sum(cars) as cars,
        sum(seats) as seats,
        sum(first_class_seats) as first_class_seats
    from (
        select "row", unnest(formation) as unit_type, generate_subscripts(formation, 1) as place
        from given_legal_formations
    ) as listed
    inner join draft_unit_types using (unit_type)
    group by all
)

select
    given.* replace (list_sort(formation) as formation),
    totals.* exclude ("row", known_units),
    coalesce(known_units = len(formation) and len(families) = 1, false) as is_sound
from given_legal_formations as given
left join totals using ("row");

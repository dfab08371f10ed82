-- One row is a row of the last_services table, with what its suite needs to know from other tables.
create or replace table checked_last_services as
with judged as (
    select
        last."row",
        min(unit_type) filter (not list_contains(unit_types, unit_type)) as exempt_type,
        min(service) filter (
            in_service and list_contains(unit_types, unit_type) is not false
            and (km_since >= every_km or days_since >= every_days)
        ) as overdue
    from given_last_services as last
    inner join draft_fleet using (unit_id)
    inner join given_services using (service)
    group by all
)

select * from given_last_services left join judged using ("row")
order by "row";

create or replace view services_due as
with clocks as (
    select
        *,
        min(case when serviced then day end) over (
            partition by run_id, unit_id, service order by day rows between 1 following and unbounded following
        ) as next_day
    from unitplan_service_clocks()
)

select
    run_id, scenario, date, day, unit_id, unit_type, service, serviced,
    km_after as km_since, every_km, every_km - km_after as km_left,
    days_after as days_since, every_days, every_days - days_after as days_left,
    date + days_left::integer as due_date,
    date + (next_day - day)::integer as planned_date
from clocks
inner join unitplan_days() using (run_id, day);

comment on view services_due is 'One row is a unit and a service that it needs, as they stand after a day and its night.';
comment on column services_due.serviced is 'Whether it has the service that night.';
comment on column services_due.due_date is 'The last day that it may work without another. Null if days set no limit.';
comment on column services_due.planned_date is 'The later day after which this run next gives it the service, if any.';

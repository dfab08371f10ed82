create or replace view run_days as
select
    *
    exclude (
        trips_by_day, units_by_day, empty_runs_by_day, cost_by_day, cancelled_by_day, crowding_by_day,
        moved_trips, moved_minutes, moved_minutes_bound,
        price, price_bound, late_minutes, changes, new_empty_runs, out_of_place, reassigned
    )
    replace (
        date + day - 1 as date,
        trips_by_day[day] as trips,
        units_by_day[day] as units,
        empty_runs_by_day[day] as empty_runs,
        case when days = 1 then cost else cost_by_day[day] end as cost,
        cancelled_by_day[day] as cancelled,
        case when days = 1 then crowding else crowding_by_day[day] end as crowding,
        -- What holds for a period says nothing of one of its days.
        case when days = 1 then units_bound end as units_bound,
        case when days = 1 then empty_runs_bound end as empty_runs_bound,
        case when days = 1 then cancelled_bound end as cancelled_bound,
        case when days = 1 then crowding_bound end as crowding_bound,
        case when days = 1 then knock_on_minutes end as knock_on_minutes,
        case when days = 1 then proved else [] end as proved
    )
from (select *, unnest(generate_series(1, days))::integer as day from runs);

comment on view run_days is 'One row is a day of a run, with that day''s own scores.';
comment on column run_days.units is 'Those that work a trip on the day.';
comment on column run_days.units_bound is 'Null in a run of several days, whose bounds are in the view runs.';

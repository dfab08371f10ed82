create or replace view runs as
select
    run_id, scenario,
    coalesce(date, published_at::date) as date,
    published_at, trips, units, units_bound, empty_runs, empty_runs_bound, cost, proved, stop_reason, what_if,
    from_plan, connections_kept, connections_changed, resumed_from, method, seed, arcs, iterations, failed_iterations,
    seconds_to_fleet, search_seconds, total_seconds, settings, input_hash, versions, format_version,
    days, coalesce(date, published_at::date) + days::integer - 1 as last_date, cyclic, after_run_id, when_short,
    cancelled, cancelled_bound, crowding, crowding_bound, knock_on_minutes,
    trips_by_day, units_by_day, empty_runs_by_day, cost_by_day, cancelled_by_day, crowding_by_day,
    moved_trips, moved_minutes, moved_minutes_bound,
    price, price_bound, late_minutes, changes, new_empty_runs, out_of_place, reassigned
from unitplan_metrics();

comment on view runs is 'One row is a run: its plan''s scores over all its days, what is proved, and how it was made.';
comment on column runs.date is 'The first operating day. For a scenario without a date, the day that the run was published.';
comment on column runs.trips is 'Each counts once, on however many days it runs.';
comment on column runs.published_at is 'In UTC. Every other time in these views is the timetable''s own.';
comment on column runs.units_bound is 'No valid plan has fewer units, unless it is worse in cancelled or crowding.';
comment on column runs.empty_runs_bound is 'No valid plan with this many units or fewer has fewer empty runs.';
comment on column runs.proved is 'The leading ones of the scores that no plan can beat.';
comment on column runs.what_if is 'The what-if overrides as JSON. Null for a plan of the scenario as it stands.';
comment on column runs.cancelled is 'Trips left without units. Those that the what-if cancel took out are not counted.';
comment on column runs.crowding is 'Missing seats times minutes.';
comment on column runs.moved_minutes is 'Each moved trip counts once. Null where no trip may move.';
comment on column runs.price is 'Of a re-plan, as are the columns after it. Null for any other run.';
comment on column runs.knock_on_minutes is 'A model''s mean sum of late departures. Null for a run of format 1.';

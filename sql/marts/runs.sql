create or replace view runs as
select
    run_id, scenario,
    coalesce(date, published_at::date) as date,
    published_at, trips, units, units_bound, empty_runs, empty_runs_bound, cost, proved, stop_reason, what_if,
    from_plan, connections_kept, connections_changed, resumed_from, method, seed, arcs, iterations, failed_iterations,
    seconds_to_fleet, search_seconds, total_seconds, settings, input_hash, versions, format_version
from unitplan_rows('metrics');

comment on view runs is 'One row is a run: its plan''s three scores, what is proved, and how it was made.';
comment on column runs.date is 'The operating day. For a scenario without a date, the day that the run was published.';
comment on column runs.published_at is 'In UTC. Every other time in these views is the timetable''s own.';
comment on column runs.units_bound is 'No valid plan has fewer units.';
comment on column runs.empty_runs_bound is 'No valid plan with this many units or fewer has fewer empty runs.';
comment on column runs.proved is 'The leading ones of units, empty_runs and cost that no plan can beat.';
comment on column runs.what_if is 'The what-if overrides as JSON. Null for a plan of the scenario as it stands.';

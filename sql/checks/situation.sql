-- What a re-plan starts from. The tables are empty for any other plan. A re-planned run stores them with its inputs.

-- One row: the time now if day 1 is under way, what may not be used or changed, and the settings of [replan].
create table if not exists situation (
    at_s integer, failed varchar[], locked_days integer[], locked_units varchar[], max_delay integer,
    seat_minute double, late_minute double, change double, empty_run double, out_of_place double
);

-- One row is a trip that an incident makes late, or takes out of the timetable.
create table if not exists situation_trips (day integer, trip_id varchar, late_minutes integer, cancelled boolean);

-- One row is a step of the plan that is being replaced. `step` counts a unit's steps through the period.
create table if not exists situation_steps (
    unit_id varchar, unit_type varchar, sequence integer, activity varchar, trip_id varchar, origin varchar,
    destination varchar, day integer, position integer, departure_s integer, service varchar, next_unit_id varchar,
    diagram_id varchar, booking_id varchar, shift_minutes integer, step integer, has_left boolean
);

set variable is_replan = exists (from situation);
set variable now_s = (select at_s from situation);
set variable failed_units = coalesce((select failed from situation), []::varchar[]);

-- Whether a time, from the first day's midnight, is over: no plan can mend what happened before now.
create or replace temp macro is_past(s) as coalesce(s < getvariable('now_s')::bigint, false);

create or replace temp macro is_under_way(day) as day = 1 and getvariable('now_s') is not null;

create or replace temp macro has_failed(unit_id) as list_contains(getvariable('failed_units'), unit_id);

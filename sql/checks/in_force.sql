-- A run that was stored without this table had no links.
create table if not exists fixed_links (from_trip varchar, to_trip varchar, link varchar, days integer[]);

-- One row is a change of the clocks in the period: a span over it is shift_s longer than its times say. It comes before
-- first_day, or else before from_s, which counts from the first day's midnight. Only a feed has a time zone.
create table if not exists period_clock_changes (shift_s integer, first_day integer, from_s integer);

-- One row is a train that waits for another's passengers, as a feed says.
create table if not exists timed_transfers (from_train varchar, from_location varchar, to_train varchar, to_location varchar);

-- One row: for each file of this folder that a scenario may leave with nothing to say, whether it can say anything.
select
    exists (from empty_runs) and (is_timed or getvariable('is_replan') or limits_waits or has_yards) as stand,
    bans_coupling as coupling,
    exists (from trips where len(next_trips) > 0) as through_working,
    exists (from fixed_links) as fixed_links,
    most_units is not null or exists (from unit_types where available is not null) as fleet,
    limits_stabling or overnight_balance as stabling,
    limits_room as room,
    unit_order as "order",
    days > 1 or cyclic as period,
    exists (from fleet) as actual_fleet,
    exists (from services) as services,
    exists (from bookings) as bookings,
    exists (from closed_runs) as closures,
    getvariable('is_replan') as replan,
    -- The warnings. The first three stand in for rules 7 and 9.
    leaves_room_open as standing_by_day,
    overnight_balance and not period as late_for_morning,
    late_for_morning and bans_coupling as night_blocks,
    cyclic as next_units,
    exists (from period_clock_changes) as clock_changes
from rules, (
    select
        count(max_wait_s) > 0 as limits_waits,
        bool_or(day_stabling) as has_yards,
        not bool_and(coupling_allowed and decoupling_allowed) as bans_coupling,
        bool_or(not stabling_allowed or stabling_cars is not null) as limits_stabling,
        count(capacity_cars) > 0 as limits_room,
        bool_or(stabling_cars is not null and capacity_cars is null) as leaves_room_open
    from locations
);

-- A checked scenario: what every reader ends in and every later stage starts from.
-- Defaults and trip_rules are already applied. A null limit means no limit.

-- One row is a trip, or one leg of a train that joins or divides.
create or replace table trips (
    trip_id varchar not null,
    train_id varchar not null,  -- the source's trip; equals trip_id unless that was cut into legs
    route varchar,
    origin varchar not null,
    destination varchar not null,
    departure_s integer not null,
    arrival_s integer not null,
    distance_km double not null,
    demand double not null,
    first_class_demand double not null,
    allowed_types varchar[] not null,  -- spelled out, never empty
    max_cars integer,
    max_units integer not null,
    next_trips varchar[] not null,  -- on each day, those of them that run that day
    days integer[] not null default [1],  -- of the period, from 1; never empty. Its times count from each one's midnight.
    train_number varchar,
    origin_side varchar not null default 'a',
    destination_side varchar not null default 'a',
    reverses boolean not null default false,
    mean_delay_s double not null default 120,
    max_earlier integer not null default 0,  -- whole minutes by which the search may move it
    max_later integer not null default 0
);

-- One row is a point on a trip's way, from its origin to its destination, as amended. Times are as in trips.
-- Without a feed or a calls table, a trip has only its ends. Where its calls differ between days, they are its first day's.
create or replace table calls (
    trip_id varchar not null,
    sequence integer not null,  -- from 1
    location varchar not null,  -- a station, which need not be in locations
    name varchar not null,
    arrival_s integer not null,  -- estimated, where the timetable gives no time
    departure_s integer not null,
    stops boolean not null,  -- false where a CIF train passes a timing point
    stop_sequence integer  -- in a GTFS feed
);

-- One row is what an amendment or a closure did to a train on a day, or a further train beside a feed.
create or replace table amendments (
    day integer not null,
    source varchar not null,  -- the file and row
    action varchar not null,  -- the amendment's, or closure, or add
    train_id varchar not null,
    train_number varchar not null,
    origin varchar not null,  -- these six are as timetabled
    destination varchar not null,
    origin_name varchar not null,
    destination_name varchar not null,
    departure_s integer not null,
    arrival_s integer not null,
    effect varchar not null,  -- cancelled, moved, cut short, cut in two (or 3, and so on) or added
    runs_as varchar,  -- in words, after all its amendments and closures
    trip_ids varchar[] not null  -- of what runs, without a variant's @date
);

-- One row is a counted stop of a trip, with its load on leaving. Of several counts it is the count_percentile.
create or replace table loads (
    trip_id varchar not null,
    days integer[] not null,
    sequence integer not null,  -- from 1
    location varchar not null,
    name varchar not null,
    load double not null
);

-- One row is a type of unit.
create or replace table unit_types (
    unit_type varchar not null,
    family varchar not null,
    cars integer not null,
    seats integer not null,
    first_class_seats integer not null,
    available integer,
    daily_cost double not null,
    cost_per_km double not null
);

-- One row is a formation that may run. A family with no row here may run in any formation.
create or replace table legal_formations (
    family varchar not null,
    unit_types varchar[] not null  -- a type for each unit, in the order of their names
);

-- One row is a location that a trip serves or that the locations table lists.
create or replace table locations (
    location varchar not null,
    name varchar not null,
    min_turnaround_s integer not null,
    coupling_time_s integer not null,
    decoupling_time_s integer not null,
    max_wait_s integer,
    coupling_allowed boolean not null,
    decoupling_allowed boolean not null,
    stabling_allowed boolean not null,
    stabling_cars integer,
    capacity_cars integer,
    day_stabling boolean not null default false,
    shunt_time_s integer not null default 900,
    lat double,
    lon double
);

-- One row is one direction of a permitted empty run between two different known locations.
create or replace table empty_runs (
    origin varchar not null,
    destination varchar not null,
    duration_s integer not null,
    distance_km double not null,
    origin_side varchar not null default 'a',
    destination_side varchar not null default 'a',
    reverses boolean not null default false
);

-- One row is an empty run whose duration_s is rounded up, so that it really arrives part of a second sooner.
create or replace table rounded_runs (origin varchar not null, destination varchar not null);

-- One row: the rules that belong to no trip or location.
create or replace table rules (
    coupling_cost double not null,
    overnight_balance boolean not null,
    unit_order boolean not null default false,
    when_short varchar not null default 'stop',  -- or shorten, or cancel
    buffer_s double not null default 0,
    tight_cost double not null default 10,  -- for each minute
    date date,  -- of the first day
    days integer not null default 1,
    cyclic boolean not null default false,
    most_units integer,  -- a what-if's cap on the whole fleet
    is_timed boolean not null default false,  -- whether a rule is in use for which empty runs need times
    headway_s double not null default 180  -- for a warning only
);

-- One row is a day of the period. Without a [period] there is one.
create or replace view days as
select day, date + day - 1 as date from (select date, unnest(range(1, days + 1))::integer as day from rules);

-- One row is an actual unit, where it stands before the first day. Empty where the scenario has no fleet table.
create or replace table fleet (
    unit_id varchar not null,
    unit_type varchar not null,
    location varchar not null,
    ready_s integer,  -- from the first day's midnight; it may be negative
    in_service boolean not null
);

-- One row is an exam, a fuelling, a cleaning or the like.
create or replace table services (
    service varchar not null,
    locations varchar[] not null,
    unit_types varchar[] not null,  -- spelled out
    every_km double,
    every_days integer,
    duration_s integer not null,
    units_per_night integer
);

-- One row is how far an actual unit has come since a service, before the first day. Without a row, both are 0.
create or replace table last_services (
    unit_id varchar not null,
    service varchar not null,
    km_since double not null,
    days_since integer not null
);

-- One row is a connection that at least one unit must make, or that none may.
create or replace table fixed_links (
    from_trip varchar not null,
    to_trip varchar not null,
    link varchar not null,  -- required or forbidden
    days integer[] not null default [1]  -- of the period, on which it holds and both trips run; never empty
);

-- One row is a time for which one unit must, or may, stand at a location. Times count from the first day's midnight.
-- It may have begun before the period, or lie after it.
create or replace table bookings (
    booking_id varchar not null,
    location varchar not null,
    starts_s integer not null,
    ends_s integer not null,  -- after starts_s, and after 0
    unit_id varchar,  -- null for any
    unit_type varchar,  -- null for any; a named unit's is filled in
    service varchar,
    required boolean not null,
    km_left double not null,
    days_left integer not null
);

-- One row is an empty run that crosses a closure, which bars it if it leaves before ends_s and arrives after starts_s.
-- Times count from the first day's midnight.
create or replace table closed_runs (
    closure varchar not null,  -- as messages name it
    origin varchar not null,
    destination varchar not null,
    starts_s integer not null,
    ends_s integer not null
);

-- One row is a step of the operator's own plan; empty where the scenario has none.
create or replace table operator_plan (
    unit_id varchar not null,
    unit_type varchar not null,
    sequence integer not null,
    activity varchar not null,
    trip_id varchar,
    origin varchar,
    destination varchar,
    day integer not null default 1,
    position integer,
    departure_s integer,
    service varchar,
    next_unit_id varchar,
    diagram_id varchar,
    booking_id varchar,
    shift_minutes integer not null default 0
);

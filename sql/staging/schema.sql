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
    next_trips varchar[] not null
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
    stabling_cars integer
);

-- One row is one direction of a permitted empty run between two different known locations.
create or replace table empty_runs (
    origin varchar not null,
    destination varchar not null,
    duration_s integer not null,
    distance_km double not null
);

-- One row is an empty run whose duration_s is rounded up, so that it really arrives part of a second sooner.
create or replace table rounded_runs (origin varchar not null, destination varchar not null);

-- One row: the rules that belong to no trip or location.
create or replace table rules (
    coupling_cost double not null,
    overnight_balance boolean not null
);

-- One row is a step of the operator's own plan; empty where the scenario has none.
create or replace table operator_plan (
    unit_id varchar not null,
    unit_type varchar not null,
    sequence integer not null,
    activity varchar not null,
    trip_id varchar,
    origin varchar,
    destination varchar
);

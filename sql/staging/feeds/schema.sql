-- What a feed's reader fills. Times are seconds from the operating day's midnight.

-- One row is a train of the day, and what the feed calls it.
create table sources (train_id varchar, source_trip_id varchar, start_s integer);

-- One row is a train, or one leg of a train that joins or divides. A distance that the feed lacks is null.
create table legs (
    trip_id varchar,
    train_id varchar,
    route varchar,
    origin varchar,
    destination varchar,
    departure_s integer,
    arrival_s integer,
    distance_km double
);

-- One row is a timed call of a train; km is how far it has come.
create table calls (
    train_id varchar, position integer, location varchar, arrival_s integer, departure_s integer, km double
);

-- One row is a through working that the feed states.
create table links (from_trip varchar, to_trip varchar);

-- One row is a station.
create table places (location varchar, name varchar);

-- One row is a trip of one of the operator's rosters.
create table blocks (block_id varchar, sequence integer, trip_id varchar);

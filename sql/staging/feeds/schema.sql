-- What a feed's reader fills. Times are seconds from the operating day's midnight.

-- One row is a train of the day, and what the feed calls it.
create table sources (train_id varchar, source_trip_id varchar, start_s integer);

-- One row is such a train that is planned as part of another.
create table listings (train_id varchar, kept varchar);

-- One row is a GTFS train whose trip runs on a day that is counted from this one.
create table recurrences (train_id varchar, day integer);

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

-- One row is a point on a leg's way: a call, which may be untimed, or in CIF a place that it passes.
create table leg_points (
    trip_id varchar,
    position integer,
    location varchar,
    arrival_s integer,
    departure_s integer,
    km double,
    stops boolean,
    stop_sequence integer
);

-- One row is a stop, platform or timing point of the feed, served that day or not, with its station.
create table feed_stops (stop_id varchar, stop_name varchar, location varchar, name varchar, lat double, lon double);

-- One row is a row of GTFS-ride's board_alight.txt for one of the day's trips, as text.
create table feed_counts (
    "row" integer, trip_id varchar, stop_id varchar, stop_sequence varchar, boardings varchar, alightings varchar,
    load_count varchar, load_type varchar, service_date varchar
);

-- One row is a leg of a GTFS trip, with the stop_sequence of its first and last calls.
create table spans (trip_id varchar, first_sequence integer, last_sequence integer);

-- One row is a train that has a number for the public or the signaller.
create table numbers (train_id varchar, train_number varchar);

-- One row is a train, with its operator and route.
create table train_routes (
    train_id varchar, operator_id varchar, operator varchar, route_id varchar, route varchar, name varchar
);

-- One row is the id or number of a train of the chosen routes, on any date.
create table known_trains (name varchar);

-- One row is a leg's way, point by point, and whether it stands at each. Filled only where sides are to be guessed.
create table paths (trip_id varchar, locations varchar[], stands boolean[]);

-- One row is a through working that the feed states.
create table links (from_trip varchar, to_trip varchar);

-- One row is a train that waits for another's passengers.
create table timed_transfers (from_train varchar, from_location varchar, to_train varchar, to_location varchar);

-- One row is a station.
create table places (location varchar, name varchar);

-- One row is a point of a station.
create table positions (location varchar, lat double, lon double);

-- One row is a station that is taken as part of another.
create table merges (location varchar, kept varchar);

-- At most one row: the dates for which the feed says that it is complete. Either may be null.
create table cover (first_date date, last_date date);

-- One row is how many trips of the chosen routes run between two dates, on weekdays such as 1111100. Rows add up.
create table patterns (first_date date, last_date date, weekdays varchar, trips integer);

-- At most one row: the time zone of the feed's clocks.
create table zone (name varchar);

-- One row is the stretch of the clock that a change repeats or skips.
create table clock_changes (from_s integer, until_s integer, goes_back boolean);

-- One row is a trip of one of the operator's rosters.
create table blocks (block_id varchar, sequence integer, trip_id varchar);

-- The great-circle distance, by the haversine formula.
create macro km_between(lat1, lon1, lat2, lon2) as
2 * 6371.0088 * asin(sqrt(
    0.999999999999 * (  -- rounding must not take the sine past 1
        pow(sin(radians(lat2 - lat1) / 2), 2)
        + cos(radians(lat1)) * cos(radians(lat2)) * pow(sin(radians(lon2 - lon1) / 2), 2)
    )
));

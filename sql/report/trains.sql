-- One row is a trip whose train number is not its id.
select trip_id, train_number from trips where train_number <> trip_id;

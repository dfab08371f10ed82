-- Rows whose trip is not in trips.txt: the mark of a file that was cut short or edited.
insert into findings
select 'unknown_trip', trip_id
from (select trip_id from gtfs_stop_times union select trip_id from gtfs_frequencies)
anti join running_trips using (trip_id);

delete from gtfs_stop_times where trip_id not in (select trip_id from running_trips);

-- A transfer whose type cannot be read may have been a through working.
insert into findings
select 'unknown_transfer', transfer_type from gtfs_transfers where transfer_type is not null and whole(transfer_type) is null;

-- One row is a train that a run moves, in order of time, with the connections that could not be made without that.
-- It reads a run's stored tables.
with needing as (
    select distinct
        from_trip, to_trip, arriving.train_number as from_train, leaving.train_number as to_train,
        arriving.shift_minutes < 0 as needs_earlier, leaving.shift_minutes > 0 as needs_later
    from connections
    inner join formations as arriving on connections.day = arriving.day and from_trip = arriving.trip_id
    inner join formations as leaving on connections.day = leaving.day and to_trip = leaving.trip_id
    where slack_s < 60 * (leaving.shift_minutes - arriving.shift_minutes)
),

legs as (
    select distinct
        train_id, trip_id, formations.train_number, trips.departure_s, shift_minutes,
        if(shift_minutes > 0, feeding.from_train, fed.to_train) as other_train
    from formations
    inner join trips using (trip_id)
    left join needing as feeding on feeding.to_trip = trip_id and feeding.needs_later
    left join needing as fed on fed.from_trip = trip_id and fed.needs_earlier
    where shift_minutes <> 0
)

select
    train_number, shift_minutes, list_sort(list(distinct trip_id)) as trip_ids,
    list_sort(list_distinct(list(other_train))) as other_trains
from legs
group by train_id, train_number, shift_minutes
order by min(departure_s), train_number;

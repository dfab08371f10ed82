-- One row is a train's run from one timed call to the next, at an hour that the day before or after may list too.
-- A change of the clocks can bring the next day an hour nearer.
with hops as (
    select
        label,
        train_number,
        location,
        lead(location) over train as next_location,
        departure_s,
        lead(arrival_s) over train as next_arrival_s,
        count(*) over (partition by train_id) - 1 as train_hops,
        row_number() over train in (1, train_hops),
        train_id in (select train_id from recurrences where day = -1),
        train_id in (select train_id from recurrences where day = 1)
    from calls
    join labels on id = train_id
    left join numbers using (train_id)
    window train as (partition by train_id order by position)
)

from hops
where next_location is not null and (departure_s >= 23 * 3600 or departure_s < 12 * 3600)
order by departure_s, label;

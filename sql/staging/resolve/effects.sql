-- Fills draft_amendments: what each amendment and closure did to each train on each day, and each further train.
insert into draft_amendments by name
with causes as (
    select $amendments as file, amendment_row as source_row, action, "row", day from amended_days
    union
    select $closures, closure_row, 'closure', "row", day from closed_hops
    union
    select $closures, unnest([start_closed_by, end_closed_by]), 'closure', "row", day from spans
    union
    select $further, "row" - $feed_rows, 'add', "row", day from timetabled_days where $feed_rows > 0 and "row" > $feed_rows
),

touched as materialized (
    select distinct file, source_row, action, train_id, day
    from causes inner join timetabled_trips using ("row")
    where source_row is not null
),

trains as (
    select
        train_id, day, coalesce(min(train_number), train_id) as train_number,
        arg_min(origin, departure_s) as origin, arg_max(destination, departure_s) as destination,
        min(departure_s) as departure_s, max(arrival_s) as arrival_s
    from timetabled_trips inner join timetabled_days using ("row") semi join touched using (train_id, day)
    group by train_id, day
),

-- One row is an unbroken run of a train, which may be of several legs.
pieces as (
    select
        train_id, day, min(leaves_s) as leaves_s, list(trip_id order by leaves_s) as trip_ids,
        format('{} {} to {} {}', hh_mm(min(leaves_s)), place_name(arg_min(origin, leaves_s)),
            hh_mm(max(arrives_s)), place_name(arg_max(destination, leaves_s))) as way
    from (
        select *, sum(opens::integer) over (partition by train_id, day order by leaves_s) as piece
        from (
            select *, (has_origin and lag(has_destination) over train and lag(destination) over train = origin) is not true as opens
            from part_trips semi join touched using (train_id, day)
            window train as (partition by train_id, day order by leaves_s)
        )
    )
    group by train_id, day, piece
),

results as (
    select
        train_id, day, count(*) as pieces, string_agg(way, '; ' order by leaves_s) as runs_as,
        flatten(list(trip_ids order by leaves_s)) as trip_ids
    from pieces group by all
)

select
    day, format('{}, row {}', file, source_row) as source, action, train_id, train_number, origin, destination,
    place_name(origin) as origin_name, place_name(destination) as destination_name, departure_s, arrival_s,
    case
        when action = 'add' then 'added'
        when pieces is null then 'cancelled'
        when action = 'cancel' then 'cut short'
        when action = 'move' then 'moved'
        when action = 'closure' and pieces > 1 then 'cut in ' || if(pieces = 2, 'two', pieces::varchar)
        else 'cut short'
    end as effect,
    runs_as, coalesce(trip_ids, []) as trip_ids
from touched inner join trains using (train_id, day) left join results using (train_id, day)
order by file, source_row, day, departure_s, train_id;

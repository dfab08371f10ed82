-- One row is a train that counts name, on those days of the period on which it has the same legs and calls.
-- Counts for some days of the week come before those for all.
create or replace table counted_trains as
with by_day as (
    select
        trip, weekdays, day, train,
        list({'row': leg."row", 'pattern': pattern} order by departure_s, leg."row") as legs
    from (select distinct trip, days as weekdays from given_counts)
    inner join named_trains on name = trip and list_contains(days_on(weekdays), day)
    inner join timetabled_trips as leg using (trip_id)
    inner join timetabled_days as running using (day)
    where running."row" = leg."row"
    group by all
)

select row_number() over (order by trip, weekdays, legs) as train, trip, weekdays, legs, list(day order by day) as days
from (from by_day qualify rank() over (partition by day, legs order by weekdays is null) = 1)
group by trip, weekdays, legs;

-- One row is a point of such a train. Its `place` counts through all the legs.
create or replace table counted_calls as
select
    train, "row", position, location, stops, row_number() over (partition by train order by leg, position) as place,
    position = max(position) over (partition by train, leg) as ends_leg
from (select train, unnest(legs, recursive := true), generate_subscripts(legs, 1) as leg from counted_trains)
inner join timetabled_calls using (pattern);

-- One row is a row of counts, with its train's load on leaving, which holds from its `place` until the next that is counted.
create or replace table counted_stops as
with stops as (  -- where two legs meet, a train leaves with the second
    select
        train, location, place, row_number() over (partition by train, location order by place) as visit,
        count(*) over (partition by train, location) as visits
    from (
        from counted_calls where stops
        qualify not (ends_leg and location is not distinct from lead(location) over (partition by train order by place))
    )
),

-- A stop that is listed more often than the train calls there was counted again, on a day that the table does not name.
repeated as (
    select
        count.* exclude (trip, days), train, concat_ws(' ', season, date) as survey,
        (row_number() over (same order by "row") - 1)
            // greatest(coalesce(visits, 1), count(distinct sequence) over same) as again
    from given_counts as count
    inner join counted_trains on counted_trains.trip = count.trip and weekdays is not distinct from count.days
    left join (select distinct train, location, visits from stops) using (train, location)
    where coalesce(load, load_count, boardings, alightings) is not null and location is not null
    window same as (partition by train, season, date, location)
),

matched as (
    select listed.*, place, lag(place ignore nulls) over (partition by sample order by sequence, "row") as place_before
    from (
        select
            *, dense_rank() over (order by train, survey, again) as sample,
            row_number() over (partition by train, survey, again, location order by sequence, "row") as visit
        from repeated
    ) as listed
    left join stops using (train, location, visit)
),

-- A stop that is none of the train's calls follows the one listed before it. If the list is in no order, it is taken
-- to lie on the way.
placed as (
    select
        * exclude (place), place is not null as is_call,
        coalesce(place, case
            when bool_or(place < place_before) over whole or sequence is null and count(sequence) over whole > 0 then 1
            else coalesce(place_before, if(min(place) over whole = 1, 0, 1))
        end) as place
    from matched
    window whole as (partition by sample)
),

loaded as (
    select
        *,
        coalesce(boardings, 0) - coalesce(alightings, 0) as change,
        sum(change) over way as aboard,
        coalesce(
            load, if(load_type = 1, load_count, null), lead(if(load_type = 1, null, load_count)) over way,
            load_count + boardings - alightings, if(count(boardings) over (partition by sample) > 0, aboard, null)
        ) as leaves_with
    from placed
    window way as (partition by sample order by place, not is_call, sequence, "row")
)

select
    "row", train, sample, location, is_call, place,
    min(place) over (partition by sample order by place range between 1 following and unbounded following) as until_place,
    row_number() over way as step,
    leaves_with as load,
    -- Averages are rounded one by one, so a few passengers may go missing.
    2 + 0.05 * max(leaves_with) over whole as leeway,
    leaves_with <= -0.5 or count(boardings) over whole > 0 and (
        count(alightings) over whole > 0 and abs(leaves_with - lag(leaves_with) over way - change) > leeway
        or step = count(*) over whole and coalesce(load, load_count) is null and abs(aboard) > leeway
    ) as is_unbalanced
from loaded
window way as (partition by sample order by place, not is_call, sequence, "row"), whole as (partition by sample);

-- One row is a count on the way of a trip, as amended, on a day.
create or replace temp table trip_counts as
with trips as (
    select
        trip_key, train, list_intersect(runs_on, counted_trains.days) as days, min(place) as first_place,
        max(place) as last_place
    from amended_trips
    inner join counted_calls using ("row")
    inner join counted_trains using (train)
    where position between coalesce(first_position, 1) and coalesce(last_position, position)
    group by all
)

select trip_key, days, stop.*
from trips inner join counted_stops as stop using (train)
where days != [] and load is not null and place < last_place and coalesce(until_place > first_place, true);

insert into counted_demand
select trip_key, day, ceil(round(greatest(quantile_cont(peak, $count_percentile::double / 100), 0) / $load_factor, 6))
from (select trip_key, days, max(load) as peak from trip_counts group by trip_key, days, sample), unnest(days) as each(day)
group by all;

insert into draft_loads
select
    trip_key, list_sort(days), row_number() over (partition by trip_key, days order by place, min(step)), location,
    round(greatest(quantile_cont(load, $count_percentile::double / 100), 0), 1)
from trip_counts
group by trip_key, days, place, location;

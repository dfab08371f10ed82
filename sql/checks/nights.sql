-- Each unit followed through the period. Times count from the first day's midnight, and night n follows day n.

-- One row is a unit of the plan or of the actual fleet. In a cyclic period, previous_unit_id goes on as this one.
-- It `works` if it has a diagram, and `cars` is the room that it takes. A re-plan keeps the units that it leaves idle.
create or replace temp table plan_fleet as
with named as (
    select unit_id, min(unit_rank) as unit_rank, arg_min(unit_type, step) as unit_type, arg_min(origin, step) as starts_at
    from plan_steps
    group by unit_id
),

earlier as (
    select unit_id, unit_type, origin as starts_at from situation_steps where step = 1
),

listed as (
    select
        unit_id,
        row_number() over (order by named.unit_rank nulls last, unit_id) as unit_rank,
        coalesce(named.unit_type, fleet.unit_type, earlier.unit_type) as unit_type,
        coalesce(named.starts_at, location, earlier.starts_at) as starts_at,
        named.unit_id is not null as in_plan,
        fleet.unit_id is not null as in_fleet,
        earlier.unit_id is not null as in_earlier
    from named
    full join fleet using (unit_id)
    full join earlier using (unit_id)
)

select
    listed.*,
    days_worked is not null as works,
    works or in_fleet or in_earlier as is_real,
    if((works or in_fleet) and not has_failed(unit_id), cars, 0) as cars,
    next_unit_id,
    previous_unit_id
from listed
left join unit_types using (unit_type)
left join (select unit_id, days_worked, next_unit_id from plan_units) using (unit_id)
left join (select next_unit_id as unit_id, min(unit_id) as previous_unit_id from plan_units group by all) using (unit_id);

-- One row is a day on which a unit has a diagram, with its first and last moves.
create or replace temp table plan_days as
select
    unit_id,
    day,
    arg_min({
        day: day, at_s: midnight(day) + departure_s, location: origin, trip_id: work_id, far_end: destination, lap: 0
    }, step) as opening,
    arg_max({
        day: day, at_s: midnight(day) + arrival_s, location: destination, trip_id: work_id, far_end: origin, lap: 0
    }, step) as closing,
    coalesce(sum(distance_km), 0) as distance_km,
    bool_or(activity = 'trip') as has_trip
from plan_diagrams
group by unit_id, day;

-- One row is a unit at rest, from first_night to last_night. Before its first move it has no from_s, and after its last
-- no until_s, unless the period is cyclic. Then its first rest is a repeat of the last one of the unit before it.
create or replace temp table plan_rests as
with extremes as (
    select unit_id, arg_min(opening, day) as first_move, arg_max(closing, day) as last_move from plan_days group by all
),

rests as (
    select
        plan_days.unit_id, closing.location as location, day as first_night,
        coalesce(lead(day) over period - 1, getvariable('period_days')) as last_night,
        closing as came,
        coalesce(lead(opening) over period, struct_update(first_move, lap := 1)) as goes
    from plan_days
    inner join plan_fleet using (unit_id)
    left join extremes on next_unit_id = extremes.unit_id
    window period as (partition by plan_days.unit_id order by day)
    union all
    select
        plan_fleet.unit_id, starts_at, 0, coalesce(own.first_move.day - 1, getvariable('period_days')),
        struct_update(earlier.last_move, lap := -1), own.first_move
    from plan_fleet
    left join extremes as own using (unit_id)
    left join extremes as earlier on previous_unit_id = earlier.unit_id
)

select
    unit_id, unit_rank, unit_type, cars, works, is_real, location, first_night, last_night,
    came.at_s + came.lap * midnight(days + 1) as from_s,
    goes.at_s + goes.lap * midnight(days + 1) as until_s,
    came.day as from_day,
    goes.day as until_day,
    came.trip_id as after_trip,
    goes.trip_id as before_trip,
    came.far_end as came_from,
    goes.far_end as goes_to,
    if(goes.lap = 1 and goes.day is not null, next_unit_id, null) as leaves_as,
    if(first_night = 0 and works, previous_unit_id, null) as repeat_of
from rests
inner join plan_fleet using (unit_id)
cross join rules;

-- One row is a unit on a night.
create or replace temp view plan_nights as
select *, unnest(range(first_night, last_night + 1))::integer as night from plan_rests;

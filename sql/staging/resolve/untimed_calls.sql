-- A call without a time gets one between its timed neighbours', by distance or else evenly.
update timetabled_calls set arrival_s = at_s, departure_s = at_s
from (
    select
        pattern, position,
        before.at_s + (after.at_s - before.at_s) * coalesce(
            (km - before.km) / nullif(after.km - before.km, 0), (position - before.position) / (after.position - before.position)
        ) as at_s
    from (
        select
            *,
            lag(if(arrival_s is null, null, {'at_s': departure_s, 'km': km, 'position': position}) ignore nulls) over way
                as before,
            lead(if(arrival_s is null, null, {'at_s': arrival_s, 'km': km, 'position': position}) ignore nulls) over way
                as after
        from timetabled_calls
        where pattern in (select pattern from timetabled_calls where arrival_s is null)
        window way as (partition by pattern order by position)
    )
    where arrival_s is null
) as untimed
where untimed.pattern = timetabled_calls.pattern and untimed.position = timetabled_calls.position;

-- One row is a fixed link on a day that it holds, with the units that make the connection.
with links as (select from_trip, to_trip, link, unnest(days) as day from fixed_links),

blocks as (
    select day, from_trip, to_trip, replace(string_agg(unit_ids, '|' order by unit_ids), '|', ', ') as unit_ids
    from connections
    group by all
)

select
    link, period_day(links.day) as day, day_date(links.day) as date,
    if_numbered(arriving.train_number) as arriving_train, from_trip, here.name as arrives_at, arriving.arrival_s,
    if_numbered(leaving.train_number) as leaving_train, to_trip, there.name as leaves_from, leaving.departure_s,
    case
        when blocks.unit_ids is not null then 'yes'
        when arriving.cancelled or leaving.cancelled then 'no: a train is cancelled'
        else 'no'
    end as made,
    blocks.unit_ids
from links
left join blocks using (day, from_trip, to_trip)
inner join formations as arriving on links.day = arriving.day and from_trip = arriving.trip_id
inner join formations as leaving on links.day = leaving.day and to_trip = leaving.trip_id
inner join locations as here on arriving.destination = here.location
inner join locations as there on leaving.origin = there.location
order by link desc, links.day, arriving.arrival_s, from_trip, to_trip;

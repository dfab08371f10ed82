-- The number of connection arcs, without listing them: each arrival has those departures that lie in its window.
with ends as materialized (
    select origin, destination, departure_s, arrival_s, dense_rank() over (order by allowed_types, days) as kind,
        allowed_types, days
    from trips
),

kinds as (
    select distinct kind, allowed_types, days from ends
),

alike as (
    select i.kind, j.kind as next_kind
    from kinds i join kinds j on list_has_any(i.allowed_types, j.allowed_types) and list_has_any(i.days, j.days)
),

-- One row is a time at which trips of one kind leave a location, with how many leave then or later.
leaving as materialized (
    select origin, kind, departure_s, sum(count(*)) over (partition by origin, kind order by departure_s desc) as trips
    from ends
    group by origin, kind, departure_s
),

-- One row is an end of a window. The trips that leave from its start count for it, and those after its end against.
edges as (
    select r.destination as origin, next_kind as kind, i.arrival_s + edge_s as edge_s, sum(sign * i.trips) as weight
    from (select destination, kind, arrival_s, count(*) as trips from ends group by all) i
    join (
        select origin, destination, unnest([least_s, most_s + 1]) as edge_s, unnest([1, -1]) as sign
        from reach where (most_s < least_s) is not true
    ) r on r.origin = i.destination and edge_s is not null
    join alike on alike.kind = i.kind
    semi join leaving on leaving.origin = r.destination and leaving.kind = next_kind
    group by 1, 2, 3
)

select coalesce(sum(weight * trips), 0)::bigint
from edges
asof join leaving on leaving.origin = edges.origin and leaving.kind = edges.kind and edges.edge_s <= leaving.departure_s;

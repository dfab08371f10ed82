-- One row is a fixed link on a day that it holds.
select unnest(days) as day, compared_id(from_trip) as from_trip, compared_id(to_trip) as to_trip, link
from fixed_links
order by all;

-- One row: whether each of the further sheets applies to the run.
select
    exists (from information_schema.tables where table_name = 'actions') as actions,
    when_short <> 'stop' or exists (from withdrawn where departure_s is not null) as short_trains,
    unit_order as shunts,
    exists (from services) as depot,
    exists (from bookings) as bookings,
    exists (from fixed_links) as links
from rules;

-- One row: which of the rules that a scenario may leave off are on.
select
    exists (from locations where capacity_cars is not null) as room,
    unit_order as "order",
    days > 1 or cyclic as period,
    exists (from fleet) as actual_fleet,
    exists (from services) as services
from rules;

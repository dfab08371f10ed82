-- One row: the rules that decide which parts the report has.
select
    days,
    cyclic,
    days > 1 or cyclic or exists (from fleet) as period,
    exists (from locations where capacity_cars is not null) as room,
    exists (from locations where day_stabling) as yards,
    unit_order,
    exists (from fixed_links) as fixed_links,
    (select method <> 'planner' from metrics) as search,
    exists (from services) as services,
    when_short <> 'stop' as shortage,
    is_timed or when_short <> 'stop' as further_rules,
    (further_rules or buffer_s > 0 or exists (from trips where mean_delay_s <> 120))
    and (select knock_on_minutes is not null from metrics) as delays,
    buffer_s / 60 as buffer
from rules;

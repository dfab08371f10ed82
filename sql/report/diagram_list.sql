-- One row is a diagram. Those of the same days are together, the most regular first.
select diagram_days.* exclude (run_id, scenario, dates), here.name as starts_at_name, there.name as ends_at_name
from diagram_days
inner join named_locations as here on starts_at = here.location
inner join named_locations as there on ends_at = there.location
order by len(days) desc, days, length(diagram_id), diagram_id, unit_ids;

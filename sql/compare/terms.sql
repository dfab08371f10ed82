-- One row: a number that changes with any input of the plan but its fixed links and the names of things.
select hash(list(part order by part))
from (
    select hash(input) as part from (select * exclude (train_number) from trips) as input
    union all select hash(input) from (select * exclude (name, lat, lon) from locations) as input
    union all select hash(input) from unit_types as input
    union all select hash(input) from empty_runs as input
    union all select hash(input) from rules as input
    union all select hash(input) from legal_formations as input
    union all select hash(input) from fleet as input
    union all select hash(input) from services as input
    union all select hash(input) from last_services as input
    union all select hash(input) from bookings as input
    union all select hash(input) from (select * exclude (closure) from closed_runs) as input
);

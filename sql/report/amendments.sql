-- One row is what a row of the scenario's tables did to a train, with the days on which it did just that.
select
    source, effect, train_number, train_id, origin_name, destination_name, clock(departure_s) as departs,
    clock(arrival_s) as arrives, runs_as, list(day order by day) as days
from amendments
group by all
order by min(rowid);

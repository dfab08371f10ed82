-- One row is a day of the period, with its name, the units that work on it, and its peak if it has any.
select
    day,
    date,
    coalesce(strftime(date, '%a %-d %b'), 'Day ' || day) as label,
    coalesce(units, 0) as units,
    if(at_s is null, null, {at_s: at_s, time: time, moving: moving}) as peak
from days
left join (select day, count(distinct unit_id) as units from run_steps group by day) using (day)
left join peak using (day)
order by day;

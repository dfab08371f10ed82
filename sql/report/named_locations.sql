-- One row is a location. Those that share a name, as yards often do, are told apart by their ids.
create or replace temp view named_locations as
select
    * replace (if(name <> location and count(*) over (partition by name) > 1, name || ' (' || location || ')', name) as name)
from locations;

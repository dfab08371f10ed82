-- The number of connection arcs, counted no further than $enough.
select count(*) from (select 1 from connection_arcs limit $enough);

-- The columns of sql/plan/shunts.sql. A run of format 1 has no rows.
select
    '' as run_id, 0 as day, '' as location, 0 as at_s, '' as trip_id, '' as train_number, '' as reason, '' as unit_ids,
    '' as in_the_way, '' as side, 0 as from_s, 0 as until_s, 0 as shunt_s
where false;

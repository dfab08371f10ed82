-- The columns of the input table fleet. A run of format 1 has no rows.
select '' as run_id, '' as unit_id, '' as unit_type, '' as location, 0 as ready_s, false as in_service
where false;

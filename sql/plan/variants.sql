-- A trip that differs between the days of a period has an id such as 101@2026-03-07 for each later variant.
create or replace temp macro plain_trip_id(id) as regexp_replace(id, '@\d{4}-\d\d-\d\d$', '');

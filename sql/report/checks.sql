-- One row is a data check, with the rows that failed it.
select "table" as table_name, expectation, severity, passed, rows as offending from checks;

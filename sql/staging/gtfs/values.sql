-- How GTFS writes its values. Each macro gives null for text that it cannot read.

create macro whole(text) as
case when regexp_full_match(text, '\d+(\.0+)?') then try_cast(text as integer) end;

create macro number(text) as
case when isfinite(try_cast(replace(text, ',', '.') as double)) then try_cast(replace(text, ',', '.') as double) end;

create macro gtfs_date(text) as
case
    when regexp_full_match(text, '\d{8}|\d{4}-\d\d-\d\d') then try_strptime(replace(text, '-', ''), '%Y%m%d')::date
end;

create macro seconds(text) as
case
    when regexp_full_match(text, '\d{1,3}:[0-5]\d(:[0-5]\d)?')
        then try_cast(split_part(text, ':', 1) as integer) * 3600
        + try_cast(split_part(text, ':', 2) as integer) * 60
        + coalesce(try_cast(split_part(text, ':', 3) as integer), 0)
end;

-- One row is something to tell the user; tasks/ingest/gtfs/read.py has the words for each kind.
create table findings (kind varchar, subject varchar);

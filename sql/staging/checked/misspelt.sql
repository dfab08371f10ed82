-- One row is a name that some table gives a place and that locations lacks, with the listed location most like it.
-- It is a slip if it does not balance: a real place is left as often as it is reached.
create or replace table misspelt_places as
with listed as (
    select location, label, unnest([loosely(location), loosely(draft.name)]) as spelling
    from draft_locations as draft inner join labelled_places using (location)
    where "row" is not null
),

-- One row is a location of the trips table, with its arrivals less its departures. Trips count as timetabled.
served as (
    select place, sum(surplus) as surplus, bool_or(surplus != 0) as is_uneven
    from (
        select place, sum(arrives) as surplus
        from (
            select unnest([origin, destination]) as place, unnest([-1, 1]) as arrives, days from timetabled_trips
            where exists (from listed)
        ), unnest(if(days = [], [0], days)) as each(day)
        group by place, day
        -- The rows for other days are taken together, and count only where there are no others.
        qualify day > 0 or max(day) over (partition by place) = 0
    )
    group by place
),

named as (
    select place, true as is_served, surplus,
        is_uneven and place not in (select destination from timetabled_trips where len(next_trips) > 0 and destination != '')
            as is_uneven
    from served
    where not exists (from given_names)
    union all
    select place, false, 0, sum(arrives) != 0 or bool_and(arrives = 0)
    from (
        select unnest([origin, destination]) as place, unnest([-1, 1]) as arrives from given_empty_runs
        union all
        select unnest(locations), 0 from given_services
        union all
        select alternative, 0 from rule_names
        where field in ('origin', 'destination') and not regexp_matches(alternative, '[*|]')
    )
    where lower(place) not in (select lower(unnest([location, name])) from draft_locations where location is not null)
    group by place
),

compared as (
    select
        named.*, label,
        damerau_levenshtein(loose, spelling) as edits,
        least(len(loose), len(spelling)) as letters,
        -- Codes and numbered platforms are alike by design, and a feed has places that are served on other days only.
        edits = 0 or edits <= 1 + (letters >= 8)::integer and letters >= if(exists (from given_names), 5, 3)
            and regexp_replace(loose, '[0-9/]', '', 'g') != regexp_replace(spelling, '[0-9/]', '', 'g') as is_close,
        named.surplus * other.surplus < 0 as makes_up,
        letters >= 3 and (edits <= 1 or edits = 2 and letters >= 6 or contains(spelling, loose) or contains(loose, spelling)
            or jaro_winkler_similarity(loose, spelling) > 0.92) as is_alike
    from (select *, loosely(place) as loose from named anti join given_locations on location = place) as named
    cross join listed
    left join served as other on other.place = listed.location
)

select
    place, is_served,
    first(label order by makes_up is not true, edits, label) as meant,
    bool_or(is_uneven) as is_slip
from compared
where is_close or is_alike and makes_up
group by place, is_served;

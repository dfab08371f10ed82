-- Rule 3. One row is a train that is formed, or split, where that is banned. A failed unit may be taken off anywhere.
with faults as (
    select day, departure_s as at_s,
        format('Coupling: {} is formed from {} blocks at {} at {}{}, where coupling is banned.',
            train(trip_id), couplings + 1, place, clock(departure_s), on_day(day)) as fault
    from plan_timetable
    inner join places on origin = location
    where couplings > 0 and not coupling_allowed

    union all
    select day, arrival_s, format('Coupling: {} splits into {} blocks at {} at {}{}, where decoupling is banned.',
        train(trip_id), decouplings + 1, place, clock(arrival_s), on_day(day))
    from plan_timetable
    inner join places on destination = location
    where decouplings > 0 and not decoupling_allowed and (day, trip_id) in (
        select day, from_trip from plan_legs where not has_failed(unit_id) group by all having count(distinct block) > 1
    )
)

select fault, day from faults order by day, at_s, fault;

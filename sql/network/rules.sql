-- One row: the rules that belong to no trip or location, as the search holds them.
select
    coupling_cost, overnight_balance, is_timed, unit_order, days, cyclic,
    when_short != 'stop' as may_be_short,
    when_short = 'cancel' as may_cancel,
    coalesce(most_units::double, 'inf') as most_units,
    if(tight_cost > 0, buffer_s, 0) as buffer_s,
    tight_cost / 60 as tight_cost_s
from rules;

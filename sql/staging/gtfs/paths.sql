insert into paths
select leg_id, list(location order by position), list(departure_s > arrival_s order by position)
from train_legs
join train_calls using (train)
where position between first_position and last_position
group by leg_id;

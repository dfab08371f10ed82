-- One row is the scenario's latest run or, where it has none (its folder was copied, say), the latest of any.
select filename
from read_parquet($metrics, union_by_name = true, hive_partitioning = false)
order by scenario = $scenario desc, published_at desc
limit 1;

"""Runs a suite with Great Expectations."""

import os
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import UnitplanError
from unitplan.tasks.validate.suites import WHOLE_TABLE, Expectation

os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")

import great_expectations as gx
from great_expectations.data_context.types.base import DataContextConfig, InMemoryStoreBackendDefaults

_NO_PROGRESS_BARS: Any = {"globally": False}
_RESULT_FORMAT = {"result_format": "COMPLETE", "partial_unexpected_count": 0, "return_unexpected_index_query": False}


def offending_rows(db: Database, table: str, suite: list[Expectation]) -> list[list[int]]:
    """For each expectation, the rows of checked_TABLE that fail it."""
    frame = db.table(f"checked_{table}").df().set_index("row").rename_axis(None)  # a failure is reported by its index
    stores = InMemoryStoreBackendDefaults(init_temp_docs_sites=False)
    config = DataContextConfig(store_backend_defaults=stores, progress_bars=_NO_PROGRESS_BARS)
    context = gx.get_context(config, mode="ephemeral")
    asset = context.data_sources.add_pandas("scenario").add_dataframe_asset(table)
    batch = asset.add_batch_definition_whole_dataframe(table).get_batch({"dataframe": frame})
    expectations = [_class_of(each)(**each.kwargs, meta={"position": at}) for at, each in enumerate(suite)]
    results: Any = batch.validate(gx.ExpectationSuite(table, expectations), result_format=_RESULT_FORMAT).results
    found = {result.expectation_config.meta["position"]: _rows(result, table) for result in results}
    return [found[at] for at in range(len(suite))]


def _class_of(expectation: Expectation) -> Any:
    """expect_column_values_to_be_null is ExpectColumnValuesToBeNull."""
    return getattr(gx.expectations, expectation.type.title().replace("_", ""))


def _rows(result: Any, table: str) -> list[int]:
    if result.success:
        return []
    if not result.result:  # the expectation itself failed to run, which shows nowhere else
        raise UnitplanError(f"A check of {table} could not run: {result.exception_info}")
    return sorted(map(int, result.result.get("unexpected_index_list", [WHOLE_TABLE])))

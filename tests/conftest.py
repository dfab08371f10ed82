"""One Prefect server for the whole session, and none of the developer's own Prefect settings."""

import atexit
import os
import shutil
import tempfile

import pytest

from unitplan.flows.runtime.environment import apply_defaults, prepare_prefect

# Prefect reads its settings on import, which happens as the tests are collected.
for name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[name]
os.environ["PREFECT_HOME"] = tempfile.mkdtemp(prefix="unitplan-prefect-")
atexit.register(shutil.rmtree, os.environ["PREFECT_HOME"], ignore_errors=True)
apply_defaults()


@pytest.fixture(scope="session")
def prefect_server():
    """The API's address. Flows in this process and in its children use it from here on."""
    prepare_prefect()
    return os.environ["PREFECT_API_URL"]

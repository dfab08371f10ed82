"""How to start a child process that the terminal's Ctrl-C does not reach. Its parent decides when it ends."""

import subprocess
import sys
from typing import Any


def own_process_group() -> dict[str, Any]:
    """Arguments for Popen, which on Windows ignores `process_group` and `start_new_session` without a word."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"process_group": 0}

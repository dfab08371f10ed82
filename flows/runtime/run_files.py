"""Each run's report and workbook, at the address of the Prefect UI: a browser follows no file:// link from a page.

Only the server that `serve` starts offers them, behind its guard, and only from the results folder that it was given.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote, urlsplit

import httpx

from unitplan.flows.runtime.guard import Message, Receive, Send
from unitplan.flows.runtime.health import api_url
from unitplan.flows.runtime.proxies import LOOPBACK
from unitplan.tasks.common.errors import UnitplanError

PREFIX = "/unitplan/runs/"
FILES = {"report": "report.html", "workbook": "workbook.xlsx"}
MARK = "x-unitplan-run"  # Prefect answers any unknown path with its own page, so a 200 alone says nothing
# In a sandbox, the report's scripts have no origin, and so no way to Prefect's API.
PAGE = {"content-type": "text/html; charset=utf-8", "content-security-policy": "sandbox allow-scripts allow-modals"}
TEXT = {"content-type": "text/plain; charset=utf-8"}
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Answer = tuple[int, dict[str, str], bytes]


def addresses(run_id: str) -> dict[str, str] | None:
    """Where a browser finds the run's report and workbook; None unless the server in use offers them."""
    server = api_url().rstrip("/").removesuffix("/api")
    urls = {name: f"{server}{PREFIX}{quote(run_id, safe='')}/{file}" for name, file in FILES.items()}
    with suppress(httpx.HTTPError):
        if urlsplit(server).hostname in LOOPBACK and MARK in httpx.head(urls["report"], trust_env=False).headers:
            return urls
    return None


@dataclass
class RunFiles:
    """An ASGI application around another."""

    app: Callable[[Message, Receive, Send], Awaitable[None]]
    out: Path

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not scope["path"].startswith(PREFIX):
            return await self.app(scope, receive, send)
        status, headers, body = await asyncio.to_thread(self.answer, scope["method"], scope["path"])
        headers = headers | {"x-content-type-options": "nosniff"}
        pairs = [(name.encode(), value.encode()) for name, value in headers.items()]
        await send({"type": "http.response.start", "status": status, "headers": pairs})
        await send({"type": "http.response.body", "body": body})

    def answer(self, method: str, path: str) -> Answer:
        """The status, headers and body. The path only chooses among the runs that are there: it is never opened."""
        if method not in ("GET", "HEAD"):
            return 405, TEXT | {"allow": "GET, HEAD"}, b"A run's files can only be read.\n"
        run_id, _, file = path.removeprefix(PREFIX).partition("/")
        runs = self.out / "runs"
        try:
            folder = next((each for each in runs.iterdir() if each.name == run_id), None) if runs.is_dir() else None
            if not folder or not (folder / "metrics.parquet").is_file() or file not in FILES.values():
                return 404, TEXT, b"The results folder has no such report or workbook. The run may have been deleted.\n"
            if method == "HEAD":
                return 200, {MARK: "yes"}, b""
            return _report(folder) if file == FILES["report"] else _workbook(folder)
        except (UnitplanError, OSError) as error:
            return 500, TEXT, f"{error}\n".encode()


def _report(folder: Path) -> Answer:
    """One that was pruned is made again, and not stored."""
    stored = folder / FILES["report"]
    if stored.is_file() and not stored.is_symlink():
        return 200, PAGE, stored.read_bytes()
    from unitplan.tasks.publish.report.page import report_text

    return 200, PAGE, report_text(folder).encode()


def _workbook(folder: Path) -> Answer:
    """What `unitplan export` writes."""
    from unitplan.tasks.publish.export.workbook import export
    from unitplan.tasks.publish.report.summary import open_described

    with open_described(folder) as db, TemporaryDirectory() as scratch:
        export(db, path := Path(scratch) / FILES["workbook"])
        saved_as = f"attachment; filename*=UTF-8''{quote(folder.name)}.xlsx"
        return 200, {"content-type": XLSX, "content-disposition": saved_as}, path.read_bytes()

import asyncio

import httpx
import pytest
from starlette.applications import Starlette
from starlette.responses import Response
from starlette.routing import Route

from unitplan.flows.runtime import retrying


def ask(failures, status=503, method="POST"):
    """The answer of an application that fails so many times as Prefect's does, and the bodies that it was given."""
    bodies = []

    async def create(request):
        bodies.append(await request.body())
        if len(bodies) <= failures:
            raise RuntimeError("database is locked")
        return Response("made", 201)

    async def in_parts():
        yield b"a "
        yield b"run"

    async def asked():
        handlers = {Exception: lambda *_: Response("busy", status)}
        app = Starlette(routes=[Route("/", create, methods=[method])], exception_handlers=handlers)
        transport = httpx.ASGITransport(retrying.Retrying(app), raise_app_exceptions=False)
        async with httpx.AsyncClient(transport=transport, trust_env=False) as client:
            return await client.request(method, "http://127.0.0.1/", content=in_parts())

    response = asyncio.run(asked())
    return response.status_code, response.text, bodies


def test_a_busy_database_is_asked_again_with_the_whole_request():
    assert ask(2) == (201, "made", [b"a run"] * 3)


@pytest.mark.parametrize(("status", "method"), [(500, "POST"), (503, "GET")])
def test_another_fault_or_a_probe_of_health_is_answered_at_once(status, method):
    assert ask(2, status, method) == (status, "busy", [b"a run"])


def test_a_database_that_stays_busy_is_reported(monkeypatch):
    monkeypatch.setattr(retrying, "PATIENCE_S", 0.1)
    assert ask(1000)[:2] == (503, "busy")


def test_other_writes_wait_for_one_that_is_being_asked_again():
    order = []

    async def app(scope, receive, send):
        order.append(scope["path"])
        await send({"status": 503 if scope["path"] == "submit" and order.count("submit") < 4 else 201})

    async def nothing(*_):
        return {}

    async def both(server):
        await asyncio.gather(
            *(server({"type": "http", "method": "POST", "path": path}, nothing, nothing) for path in ("submit", "log"))
        )

    asyncio.run(both(retrying.Retrying(app)))
    assert order == ["submit"] * 4 + ["log"]

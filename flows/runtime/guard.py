"""Keeps other sites' pages, open in the user's browser, from driving a server that has no login.

CORS alone would not: a browser sends a form's POST and opens a WebSocket without asking, and a site can point its own
name at 127.0.0.1. Prefect's CSRF tokens cover neither of the last two, and would shut out scripts. So a request is
judged by the headers that a browser adds and a page cannot forge.
"""

from collections.abc import Awaitable, Callable, Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from unitplan.flows.runtime.proxies import LOOPBACK

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

REFUSAL = b"This Prefect server answers only its own pages, and programs on this machine.\n"


def allowed(headers: Mapping[str, str], origins: list[str]) -> bool:
    """Whether the request is from a program, or from a page at one of the origins."""
    with suppress(ValueError):
        names = {*LOOPBACK, *(urlsplit(origin).hostname for origin in origins)} - {None}
        return (
            urlsplit(f"//{headers.get('host', '')}").hostname in names
            and headers.get("origin") in (None, f"http://{headers['host']}", *origins)
            and headers.get("sec-fetch-dest") not in ("iframe", "frame", "embed", "object")  # a page could steer clicks
        )
    return False


@dataclass
class Guard:
    """An ASGI application around another."""

    app: Callable[[Message, Receive, Send], Awaitable[None]]
    origins: list[str]

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope.get("headers", ())}
        if scope["type"] == "lifespan" or allowed(headers, self.origins):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # before it is accepted, this is a 403
        else:
            await send({"type": "http.response.start", "status": 403, "headers": [(b"content-type", b"text/plain")]})
            await send({"type": "http.response.body", "body": REFUSAL})

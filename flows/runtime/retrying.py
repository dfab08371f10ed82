"""Asks Prefect's API again when it answers 503, as its Python client does and its UI does not.

To create a run, the API reads and then writes in one SQLite transaction. If anything else writes in between, as a run
in progress does all the time, SQLite refuses at once, whatever its busy time-out. The transaction is rolled back.
"""

import asyncio
import random
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from http import HTTPStatus

from unitplan.flows.runtime.guard import Message, Receive, Send

PATIENCE_S = 20  # less than a client waits for an answer
FIRST_PAUSE_S, LONGEST_PAUSE_S = 0.05, 1.0


@dataclass
class Retrying:
    """An ASGI application around another."""

    app: Callable[[Message, Receive, Send], Awaitable[None]]
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)  # held by the request that is being asked again

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in ("GET", "HEAD"):
            return await self.app(scope, receive, send)
        body = [await receive()]
        while body[-1].get("more_body"):
            body.append(await receive())
        deadline, pause = time.monotonic() + PATIENCE_S, FIRST_PAUSE_S
        async with self.turn:  # or a steady stream of other writes could keep it out for good
            pass
        if await self._answered(dict(scope), list(body), receive, send, deadline):
            return
        async with self.turn:
            while not await self._answered(dict(scope), list(body), receive, send, deadline):
                await asyncio.sleep(random.uniform(0, pause))
                pause = min(2 * pause, LONGEST_PAUSE_S)

    async def _answered(self, scope: Message, body: list[Message], receive: Receive, send: Send, until: float) -> bool:
        """One attempt. A 503 that comes before the deadline is held back."""
        held = False

        async def replay() -> Message:
            return body.pop(0) if body else await receive()

        async def pass_on(message: Message) -> None:
            nonlocal held
            held = held or (message.get("status") == HTTPStatus.SERVICE_UNAVAILABLE and time.monotonic() < until)
            if not held:
                await send(message)

        try:
            await self.app(scope, replay, pass_on)
        except Exception:  # Starlette raises the cause again once it has answered
            if not held:
                raise
        return not held

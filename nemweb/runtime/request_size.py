"""Refuses an oversized request as it arrives. Django would first spool all of it to disk."""

import json
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

Message = Mapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


class RequestSizeLimit:
    def __init__(self, application: Callable[..., Awaitable[None]], max_bytes: int) -> None:
        self.application = application
        self.max_bytes = max_bytes

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        received_bytes = 0

        async def receive_within_limit() -> Message:
            nonlocal received_bytes
            message = await receive()
            received_bytes += len(message.get("body", b""))
            if received_bytes <= self.max_bytes:
                return message
            await self._refuse(send)
            return {"type": "http.disconnect"}

        await self.application(scope, receive_within_limit, send)

    async def _refuse(self, send: Send) -> None:
        detail = f"The request is larger than {self.max_bytes // 2**20} MB."
        body = json.dumps({"errors": [{"source": "", "detail": detail, "clause": ""}]}).encode()
        await send({"type": "http.response.start", "status": 413, "headers": [(b"content-type", b"application/json")]})
        await send({"type": "http.response.body", "body": body})

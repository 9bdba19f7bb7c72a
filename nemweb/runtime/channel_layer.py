"""The channel layer of the embedded runtime."""

import asyncio
from typing import Any

from channels.layers import InMemoryChannelLayer


class EmbeddedChannelLayer(InMemoryChannelLayer):
    """Hands each message to the server's event loop. Sent from a worker's thread, it would wake no listener."""

    server_loop: asyncio.AbstractEventLoop | None = None

    async def group_add(self, group: str, channel: str) -> None:
        self.server_loop = asyncio.get_running_loop()
        await super().group_add(group, channel)

    async def group_send(self, group: str, message: dict[str, Any]) -> None:
        loop = self.server_loop
        if loop is None or loop.is_closed():
            return  # nobody has listened yet, or the server has stopped
        if loop is asyncio.get_running_loop():
            await super().group_send(group, message)
        else:
            asyncio.run_coroutine_threadsafe(super().group_send(group, message), loop)

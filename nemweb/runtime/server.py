"""The web server."""

import gc
import signal
import socket
import sys
from contextlib import nullcontext, suppress

import uvicorn
from django.conf import settings
from django.urls import get_resolver

from apps.core.arithmetic import shared_child
from apps.core.errors import Refused
from nemweb.runtime.workers import celery_running

HOST = "127.0.0.1"
MAX_SOCKET_MESSAGE_BYTES = 4096
SHUTDOWN_GRACE_SECONDS = 5
THREAD_TURN_SECONDS = 0.001
STALLED_CLIENT_MS = 60_000
OTHER_OPEN_FILES = 4096
OBJECTS_BETWEEN_COLLECTIONS = 20_000


def listen(port: int, host: str = HOST) -> socket.socket:
    """Takes the port before anything else is done, so that a refusal changes nothing. Port 0 is any free one."""
    try:
        listener = socket.create_server((host, port), backlog=2048)
    except (OSError, OverflowError) as error:
        raise Refused(f"Cannot listen on port {port}: {error}. Choose another with --port.") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    if hasattr(socket, "TCP_USER_TIMEOUT"):  # or a client that stops reading would hold its connection for ever
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, STALLED_CLIENT_MS)
    return listener


def run(listener: socket.socket, *, with_workers: bool = True) -> None:
    """Serves until Ctrl-C or SIGTERM."""
    if with_workers:
        sys.setswitchinterval(THREAD_TURN_SECONDS)  # a page waits this long for a busy worker, at each query
    _allow_open_files(settings.MOST_SOCKETS + OTHER_OPEN_FILES)
    config = uvicorn.Config(
        "nemweb.asgi:application",
        lifespan="off",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        ws_max_size=MAX_SOCKET_MESSAGE_BYTES,
        ws_per_message_deflate=False,  # it would compress each message again for every client
        timeout_graceful_shutdown=SHUTDOWN_GRACE_SECONDS,
    )
    server = uvicorn.Server(config)
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, server.handle_exit)  # uvicorn raises the signal again when it has stopped
    config.load()
    _settle_memory()
    workers = celery_running(settings.WORKER_QUEUES, with_beat=True) if with_workers else nullcontext()
    with workers, shared_child.running(settings.STUDY_TIMEOUT_SECONDS):
        server.run(sockets=[listener])


def _settle_memory() -> None:
    """A full collection stops every request and socket, so it is spared the program's own objects and made rarer."""
    get_resolver().reverse_dict  # noqa: B018  (imports every view)
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)


def _allow_open_files(wanted: int) -> None:
    """Each connection is an open file, and many systems start a process with room for 1,024."""
    if sys.platform == "win32":
        return
    import resource

    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= allowed < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted if most < 0 else min(wanted, most), most))

"""Plays a guide's shell blocks in bash, whose `curl` reaches Django in this process and whose `date` is the test's."""

import io
import re
import subprocess
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from unittest.mock import patch

from django.core.management import call_command
from django.test import Client

DOCS = Path(__file__).parents[2] / "docs"
PASSWORD = "typed at the prompt\n"
PRELUDE = """set -euo pipefail
export no_proxy=127.0.0.1
ask() { curl -sS --fail "$URL/test/$1" --data-binary "$2"; }
nemweb() { ask command "$*"; }
date() { command date -d "@$NOW" "$@"; }
"""


def sections_of(guide):
    """The text under each second-level heading."""
    _, *parts = re.split(r"^## (.+)$", (DOCS / guide).read_text(), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def play(guide, before_section, folder):
    """Gives each address called, with its reply. `before_section(heading)` gives the time, having moved it."""
    script = [PRELUDE]
    for heading, text in sections_of(guide).items():
        script += [f"NOW=$(ask section '{heading}')", *re.findall(r"```sh\n(.*?)```", text, flags=re.DOTALL)]
    with HTTPServer(("127.0.0.1", 0), _Handler) as server, (folder / "output").open("w") as output:
        server.timeout, server.before_section, server.replies = 0.05, before_section, []
        server.handle_error = _raise
        command = ["bash", "-c", "\n".join([f"URL=http://127.0.0.1:{server.server_port}", *script])]
        with subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output) as shell:
            try:
                while shell.poll() is None:
                    server.handle_request()
            finally:
                shell.kill()
    assert shell.returncode == 0, (folder / "output").read_text()[-1500:]
    return server.replies


def _raise(connection, address):
    connection.close()
    raise


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        status, content = self._answer(self.rfile.read(int(self.headers.get("Content-Length", 0))))
        self.send_response(status)
        self.send_header("Connection", "close")
        self.end_headers()
        self.wfile.write(content)

    def do_POST(self):
        self.do_GET()

    def _answer(self, body):
        if self.path == "/test/section":
            return 200, str(int(self.server.before_section(body.decode()).timestamp())).encode()
        if self.path == "/test/command":
            with patch("sys.stdin", io.StringIO(PASSWORD)):
                call_command(*body.decode().split(), stdout=(said := io.StringIO()))
            return 200, said.getvalue().encode()
        headers = {name: self.headers[name] for name in ("Authorization", "Accept") if name in self.headers}
        reply = Client().generic(self.command, self.path, body, self.headers.get("Content-Type", ""), headers=headers)
        self.server.replies.append((self.path.removeprefix("/api/v1/"), reply.json() if reply.content else None))
        return reply.status_code, reply.content

    def log_message(self, *arguments):
        pass

"""The processes that compose.yaml names, any number of each, on loopback.

with Postgres() as postgres, Redis() as redis, Market(postgres.url(), redis.url, folder) as market:
    market.command("simulate", "--demo", "--intervals", "1")
    web, *_ = market.start_all(web=2)
    print(web.url)
"""

import os
import secrets
import signal
import subprocess
import sys
import time
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Self

import yaml

from benchmarks.stack.services import PATIENCE_SECONDS, free_port

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = [sys.executable, str(ROOT / "manage.py")]


def compose_commands() -> dict[str, list[str]]:
    """The arguments that each of our own services gives to `nemweb`."""
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    return {name: service["command"][1:] for name, service in services.items() if service["command"][0] == "nemweb"}


class Process:
    """One replica of a service. A web process keeps its port when it restarts."""

    def __init__(self, market: "Market", service: str, number: int, port: int | None = None) -> None:
        self.market, self.service, self.name = market, service, f"{service}-{number}"
        self.log = market.folder / f"{self.name}.log"
        self.arguments = compose_commands()[service]
        if service == "web":
            self.port = port or free_port()
            self.url = f"http://127.0.0.1:{self.port}"
            self.arguments += ["--host", "127.0.0.1", "--port", str(self.port)]  # the last of each option counts

    def start(self) -> None:
        self.running = self.market.launch(self.arguments, self.log)

    def is_alive(self) -> bool:
        return self.running.poll() is None

    def signal(self, number: int) -> None:
        self.running.send_signal(number)

    def kill(self) -> None:
        """With its children, as when a container dies."""
        with suppress(ProcessLookupError):
            if self.is_alive():
                os.killpg(self.running.pid, signal.SIGKILL)
        self.running.kill()
        self.running.wait()

    def stop(self) -> int:
        """Asks it to stop, and gives its exit status."""
        self.signal(signal.SIGTERM)
        return self.running.wait(PATIENCE_SECONDS)

    def restart(self) -> None:
        self.kill()
        self.start()

    def wait_until_serving(self, path: str = "/api/v1/clock/") -> None:
        deadline = time.monotonic() + 3 * PATIENCE_SECONDS
        while self.status_of(path) != 200:
            if not self.is_alive() or time.monotonic() > deadline:
                raise RuntimeError(f"{self.name} is not serving {path}:\n{self.log.read_text()[-3000:]}")
            time.sleep(0.2)

    def status_of(self, path: str) -> int | None:
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        try:
            connection.request("GET", path)
            return connection.getresponse().status
        except OSError:
            return None
        finally:
            connection.close()


class Market:
    """`folder` takes each process's log, and the data that they share. Leaving kills them all."""

    def __init__(self, database_url: str, redis_url: str, folder: Path, **environment: str) -> None:
        self.folder = folder
        self.processes: list[Process] = []
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("NEMWEB_")},
            "DJANGO_SETTINGS_MODULE": "nemweb.settings",
            "DATABASE_URL": database_url,
            "REDIS_URL": redis_url,
            "NEMWEB_DATA_DIR": str(folder / "data"),
            "NEMWEB_SECRET_KEY": secrets.token_hex(32),
            **environment,
        }

    def __enter__(self) -> Self:
        self.folder.mkdir(parents=True, exist_ok=True)
        return self

    def __exit__(self, *error: object) -> None:
        for process in self.processes:
            process.kill()

    def start(self, service: str, *, port: int | None = None) -> Process:
        process = Process(self, service, len(self.replicas(service)) + 1, port)
        process.start()
        self.processes.append(process)
        return process

    def start_all(self, **counts: int) -> list[Process]:
        """One of each service, or as many as `counts` says. Gives the web processes, once they serve."""
        for service in compose_commands():
            for _ in range(counts.get(service, 1)):
                self.start(service)
        for web in self.replicas("web"):
            web.wait_until_serving()
        return self.replicas("web")

    def replicas(self, service: str) -> list[Process]:
        return [process for process in self.processes if process.service == service]

    def command(self, *arguments: str, check: bool = True) -> subprocess.CompletedProcess[str]:
        """Runs any other command of `nemweb` to its end."""
        done = subprocess.run([*PROGRAM, *arguments], env=self.environment, capture_output=True, text=True)
        if check and done.returncode:
            raise RuntimeError(f"{' '.join(arguments)} failed:\n{done.stderr}")
        return done

    def launch(self, arguments: list[str], log: Path) -> subprocess.Popen[bytes]:
        with log.open("ab") as output:
            command = [*PROGRAM, *arguments]
            return subprocess.Popen(command, env=self.environment, stdout=output, stderr=output, process_group=0)

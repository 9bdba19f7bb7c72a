"""Programs that some tests need. Without one they skip, except in CI, where they fail."""

import os
import shutil

import pytest

from benchmarks.stack.services import Redis, postgres_program


def require(*names):
    if missing := [name for name in names if not (shutil.which(name) or postgres_program(name))]:
        refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        refuse(f"{' and '.join(missing)} must be installed")


def own_redis():
    require("redis-server")
    return Redis()

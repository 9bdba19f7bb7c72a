"""The product's settings, with a throwaway data folder and database, and a quick password hash."""

import os
import tempfile

scratch = tempfile.TemporaryDirectory(prefix="nemweb-tests-")
os.environ["NEMWEB_DATA_DIR"] = scratch.name
os.environ["DATABASE_URL"] = os.environ.get("NEMWEB_TEST_POSTGRESQL", "")  # never the developer's own
os.environ.pop("REDIS_URL", None)

from nemweb.settings import *  # noqa: E402, F403
from nemweb.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True

if os.environ.pop("DATABASE_URL"):  # a process that a test starts is given its own
    DATABASES["default"]["OPTIONS"].pop("pool", None)
else:
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"

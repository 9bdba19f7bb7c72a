"""The product's settings, with a throwaway data folder and a quick password hash."""

import os
import tempfile

scratch = tempfile.TemporaryDirectory(prefix="nemweb-tests-")
os.environ["NEMWEB_DATA_DIR"] = scratch.name

from nemweb.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
if not DATABASE_URL:  # noqa: F405
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}  # noqa: F405

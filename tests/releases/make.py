"""Keeps a database of this release, for later ones to open: `python -m tests.releases.make [FOLDER]`."""

import gzip
import json
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django

PASSWORD = "a kept release's password"


def keep(folder):
    from django.conf import settings

    from apps.core import storage
    from apps.operations.upkeep import backups, checksums
    from nemweb import __version__
    from tests.releases import fixtures, story

    backup = (folder or fixtures.KEPT) / f"{__version__}.zip"
    if backup.exists():
        sys.exit(f"{backup} exists. A released version's database is never made again.")
    storage.prepare()
    token = story.play(PASSWORD)
    (settings.DATA_DIR / "demo-sign-ins.json").unlink()
    tables = {}
    for table, model in checksums.tables().items():
        fields = checksums.fields_of(model)
        tables[table] = {"fields": fields, "rows": fixtures.digests(model, fields)}
    manifest = {"release": __version__, "password": PASSWORD, "token": token, "tables": tables}
    backup.parent.mkdir(exist_ok=True)
    backups.back_up(backup)
    backup.chmod(0o644)
    fixtures.manifest_path(backup).write_bytes(gzip.compress(json.dumps(manifest).encode(), mtime=0))
    filled = sum(bool(table["rows"]) for table in tables.values())
    print(f"Kept {backup}: {backup.stat().st_size / 1e6:.1f} MB, with rows in {filled} of {len(tables)} tables.")


def main():
    with TemporaryDirectory() as scratch:
        for name in [name for name in os.environ if name.startswith(("NEMWEB_", "EMAIL_", "DATABASE_", "REDIS_"))]:
            del os.environ[name]
        os.environ.update(NEMWEB_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="nemweb.settings")
        django.setup()
        keep(Path(sys.argv[1]) if sys.argv[1:] else None)


if __name__ == "__main__":
    main()

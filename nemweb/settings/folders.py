"""Where files are."""

import os
from pathlib import Path

# A wheel holds templates and static files inside the package; a checkout holds them beside it.
PACKAGE_DIR = Path(__file__).resolve().parents[1]
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = Path(os.environ.get("NEMWEB_DATA_DIR") or "nemweb-data").expanduser().resolve()

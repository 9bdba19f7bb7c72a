import pytest
from django.core.cache import cache


@pytest.fixture(autouse=True)
def _fresh(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    cache.clear()

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from apps.core import accounts
from apps.core.errors import Refused
from apps.core.security import factors, throttle
from tests.markets import NOW
from tests.security.acts import SECRET, code_at


def successes(act, times):
    """Of that many tries at once, each on a connection of its own."""
    start = Barrier(times)

    def attempt(_):
        try:
            connection.ensure_connection()
            start.wait()
            act()
            return 1
        except Refused:
            return 0
        finally:
            connection.close()

    with ThreadPoolExecutor(times) as pool:
        return sum(pool.map(attempt, range(times)))


@pytest.mark.once("postgresql")
def test_tries_made_together_neither_pass_a_limit_nor_share_a_code(transactional_db, wall):
    assert successes(lambda: throttle.count("tries", [throttle.Limit("someone", 2, 1)]), 8) == 2
    user = accounts.create_user("racer", None, at=NOW, by=None)
    recovery = factors.enrol(user, SECRET, code_at(wall), at=NOW)[0]
    for code in (lambda: code_at(wall), lambda: recovery):
        wall.wait(600)
        assert successes(lambda code=code: factors.check(user, code(), at=NOW), 4) == 1

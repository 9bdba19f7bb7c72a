import os
import threading
import time

import pytest

from apps.core.arithmetic import Abandoned, calculate, in_child_process
from apps.core.errors import Invalid, Refused
from apps.core.json_files import convert


def test_work_goes_to_a_child_process_only_when_there_is_one():
    with in_child_process(30):
        assert calculate(os.getpid) != os.getpid()
        with pytest.raises(ZeroDivisionError):
            calculate(divmod, 1, 0)
    assert calculate(os.getpid) == os.getpid()


def test_a_refusal_comes_back_with_its_problems():
    with in_child_process(30), pytest.raises(Invalid, match=r"^count: Expected `int`, got `str`\.$"):
        calculate(convert, "many", int, "count")


def test_a_hang_is_cut_off():
    with in_child_process(0.2), pytest.raises(Refused, match="cut off"):
        calculate(time.sleep, 600)


def test_background_work_is_abandoned_when_the_server_stops():
    stopping = threading.Event()
    stopping.set()
    with in_child_process(600, abandon=stopping), pytest.raises(Abandoned):
        calculate(time.sleep, 600)


def test_a_child_that_dies_is_replaced():
    with in_child_process(30):
        with pytest.raises(Refused, match="died"):
            calculate(os._exit, 1)
        assert calculate(divmod, 7, 2) == (3, 1)

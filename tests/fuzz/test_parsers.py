"""Whatever is done to a valid file, its parser gives a result or a refusal that says something."""

import pytest
from hypothesis import given

from apps.core.errors import Refused
from tests.fuzz.effort import IS_LONG, seeded
from tests.fuzz.faults import Faults
from tests.fuzz.mutations import mutations_of
from tests.fuzz.parsers import PARSERS

EXAMPLES = 1500 if IS_LONG else 100
FEWER = {"bids in a workbook": 6, "MMS reports": 0.5}


@pytest.mark.parametrize("name", PARSERS)
def test_a_changed_file_gives_a_result_or_a_refusal(name):
    read, make_samples = PARSERS[name]
    samples, faults, refusals = make_samples(), Faults(), []
    for sample in samples:
        read(sample)

    @seeded(int(EXAMPLES / FEWER.get(name, 1)), name)
    @given(mutations_of(samples))
    def attempt(content):
        with faults.noted(content):
            try:
                read(content)
            except Refused as refusal:
                refusals.append(str(refusal))

    attempt()
    faults.check()
    assert refusals
    assert [text for text in refusals if len(text.encode()) < 10 or "\0" in text] == []  # some are stored

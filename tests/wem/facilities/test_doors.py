from decimal import Decimal

import pytest
from rest_framework.exceptions import ValidationError

from apps.core.api.errors import error_response
from apps.wem.facilities import doors
from apps.wem.rules.submissions import Band, LfasRange, LfasSubmission
from tests.wem.market import DAY, NOW


def sources(body):
    with pytest.raises(ValidationError) as refusal:
        doors.read_record(body, LfasSubmission)
    return [error["source"] for error in error_response(refusal.value, {}).data["errors"]]


def with_bands(*bands):
    return {"facility": "DUAL", "ranges": [{"first": 1, "last": 2, "up": list(bands)}]}


def test_a_body_becomes_an_exact_record_and_back():
    record = doors.read_record(with_bands({"price": 10.1, "mw": "20"}), LfasSubmission)
    assert record == LfasSubmission("DUAL", (LfasRange(1, 2, (Band(Decimal("10.1"), Decimal(20)),)),))
    assert doors.read_record(doors.write_record(record), LfasSubmission) == record


@pytest.mark.parametrize("price", ["NaN", "1e999999", "1e-999999", True, None, [1]])
def test_every_fault_in_a_body_is_named_by_its_path(price):
    body = with_bands({"price": price, "mw": 1}, {"price": 1}, {"price": 1, "mw": 1, "mww": 2})
    assert sources(body) == ["ranges.0.up.0.price", "ranges.0.up.1.mw", "ranges.0.up.2.mww"]


def test_a_body_has_limits():
    assert sources(with_bands(*[{"price": 1, "mw": 1}] * 101)) == ["ranges.0.up"]
    assert sources([]) == [""]


def test_a_time_without_an_offset_is_wem_time():
    assert doors.parse_time("2025-01-29 09:00") == doors.parse_time("2025-01-29T11:00+10:00") == NOW
    assert doors.WemInstantField().to_internal_value("2025-01-29T09:00") == NOW


def test_the_checks_common_to_submissions(wem):
    ranges = (LfasRange(1, 10), LfasRange(10, 12), LfasRange(13, 49))
    record = LfasSubmission("DUAL", ranges, trading_date=DAY, standing_from=DAY, weekday=7)
    found = doors.submission_problems(record, ranges)
    assert [problem.source for problem in found] == ["trading_date", "weekday", "ranges.1", "ranges.2"]

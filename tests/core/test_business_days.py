from datetime import date

from apps.core.business_days import business_days_after, is_business_day


def test_only_a_holiday_in_every_jurisdiction_counts():
    assert not is_business_day(date(2025, 1, 27))  # Australia Day, observed
    assert is_business_day(date(2025, 11, 4))  # Melbourne Cup


def test_counting_skips_weekends_and_holidays():
    assert business_days_after(date(2024, 12, 24), 4) == date(2025, 1, 2)  # the 27th, 30th, 31st and 2nd

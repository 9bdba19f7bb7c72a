"""Times the forecasts on the market in NEMWEB_DATA_DIR, which must have dispatched an interval.

python -m benchmarks.forecasts
"""

import os
from datetime import timedelta
from functools import partial
from timeit import repeat

import django


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "nemweb.settings")
    django.setup()
    from apps.core import clock
    from apps.forecasting import outlook
    from apps.forecasting.rules.series import half_hours_after

    at = clock.now()
    two_years = half_hours_after(at, 730 * 48)
    dates = [at.date() + timedelta(days=ahead) for ahead in range(1, 731)]
    cases = {
        "Demand, 92 half hours": partial(outlook.demand, two_years[:92]),
        "Demand, 35,040 half hours": partial(outlook.demand, two_years),
        "Farms, 92 half hours": partial(outlook.intermittent, two_years[:92]),
        "Farms, 730 days": partial(outlook.intermittent, two_years[::48]),
        "Weather to sample, 730 days": partial(outlook.sample_days, dates, 1),
    }
    print(f"{len(outlook.intermittent(two_years[:1], at=at))} farms; the best of five runs")
    for name, work in cases.items():
        print(f"{name:30}{1000 * min(repeat(partial(work, at=at), number=1, repeat=5)):6.0f} ms")


if __name__ == "__main__":
    main()

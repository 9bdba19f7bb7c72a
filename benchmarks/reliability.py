"""Times the reliability studies: `python -m benchmarks.reliability`. docs/performance.md gives the method."""

from datetime import datetime, timedelta

import django

from benchmarks import real_market
from benchmarks.timing import timed
from benchmarks.workers import BenchmarkFailed

KINDS = ("reliability", "energy_adequacy", "ten_year_outlook")
RUNNING_SHARES = (0.1, 0.3, 0.6)


def limit_hydro_and_gas(at: datetime) -> None:
    """Limited plant is the slowest to place, and an archive has no medium-term offers."""
    from apps.pasa.offers import selectors, services
    from apps.pasa.rules.reliability.entries import Entry

    for index, (duid, (version, *_)) in enumerate(selectors.registrations_by_unit(at).items()):
        if version.unit.fuel in ("hydro", "gas"):
            limit_mwh = selectors.capacity_mw(version) * 168 * RUNNING_SHARES[index % len(RUNNING_SHARES)]
            entry = Entry(duid, at.date(), at.date() + timedelta(days=3650), weekly_energy_mwh=limit_mwh)
            services.submit(version.participant_id, [entry], at=at, by=None)


def measure(kind: str) -> dict[str, float]:
    """One whole study in this process: reading, simulating and storing."""
    django.setup()
    from apps.core import clock
    from apps.pasa.reliability import services
    from apps.pasa.reliability.models import Study
    from apps.pasa.rules.reliability.findings import Kind

    now = clock.now()
    limit_hydro_and_gas(now)
    study = Study.objects.create(kind=kind, run_at=now, seed=1, samples=services.USUAL_SAMPLES[Kind(kind)])
    timing, _ = timed(lambda: services.run(study, at=now))
    study.refresh_from_db()
    if study.error:
        raise BenchmarkFailed(f"{study} failed: {study.error}")
    figures = {"seconds": timing.seconds, "cpu_seconds": timing.cpu_seconds, "peak_mb": real_market.peak_mb()}
    return {f"{kind}_{name}": round(value, 1) for name, value in figures.items()}


def main() -> None:
    parser = real_market.parser("reliability", "Time each reliability study of a real archive.")
    with real_market.opened(parser.parse_args()) as figures:
        real_market.command("simulate", "--intervals", "1")
        figures |= real_market.each_in_its_own_process(measure, KINDS)


if __name__ == "__main__":
    main()

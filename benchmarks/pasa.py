"""Times both assessments at the NEM's size: `python -m benchmarks.pasa`. docs/performance.md gives the method."""

import django

from benchmarks import real_market
from benchmarks.timing import timed
from benchmarks.workers import BenchmarkFailed

TERMS = ("short-term", "medium-term")


def measure(term_name: str) -> dict[str, float]:
    """One whole run in this process: reading, solving, storing and publishing."""
    django.setup()
    from apps.core import clock
    from apps.pasa.assessments import selectors, services
    from apps.pasa.assessments.models import Assessment
    from apps.pasa.rules.adequacy.case import Term

    Assessment.objects.filter(term=term_name).delete()
    timing, _ = timed(lambda: services.run_due(Term(term_name), clock.now()))
    run = selectors.runs().filter(term=term_name).first()
    if run is None or run.error:
        raise BenchmarkFailed(f"the {term_name} PASA failed: {run.error if run else 'the market has no regions'}")
    figures = {
        "seconds": round(timing.seconds, 1),
        "peak_mb": real_market.peak_mb(),
        "result_kb": round(len(run.packed_result or b"") / 1000),
    }
    return {f"{term_name.replace('-', '_')}_{name}": value for name, value in figures.items()}


def main() -> None:
    parser = real_market.parser("pasa", "Time the short and medium term PASA of a real archive.")
    with real_market.opened(parser.parse_args()) as figures:
        real_market.command("simulate", "--intervals", "1")
        figures |= real_market.each_in_its_own_process(measure, TERMS)


if __name__ == "__main__":
    main()

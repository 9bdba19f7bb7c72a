"""Times an 80-period pre-dispatch at the NEM's size: `python -m benchmarks.predispatch`. See docs/performance.md."""

import sys
from collections.abc import Callable
from statistics import median

from benchmarks import options, real_market
from benchmarks.timing import Timing, timed, typical
from benchmarks.workers import Answer, BenchmarkFailed

PERIODS = 80


def time_run() -> Timing:
    """Dispatches an interval, then times a whole run from there: gathering, solving and storing."""
    from apps.core import clock
    from apps.dispatch.predispatch import services
    from apps.dispatch.predispatch.models import PredispatchRun, Resolution, Trigger
    from apps.dispatch.rules.predispatch.periods import HALF_HOUR, half_hour_start
    from apps.sandbox.services import simulation

    start, at = list(simulation.advance(1))[-1].interval_end_at, clock.now()
    ends = [half_hour_start(start) + ahead * HALF_HOUR for ahead in range(1, PERIODS + 1)]
    run = PredispatchRun(resolution=Resolution.HALF_HOUR.value, trigger=Trigger.OPERATOR, due_at=at)
    timing, _ = timed(lambda: services.make(run, start, ends, at=at))
    if run.error:
        raise BenchmarkFailed(f"the run failed: {run.error}")
    print(f"gathered in {run.gather_ms:,.0f} ms, solved in {run.solve_ms:,.0f} ms", file=sys.stderr)
    return timing


def summary(timings: list[Timing]) -> dict[str, float]:
    from apps.dispatch.predispatch.models import Resolution
    from apps.dispatch.predispatch.selectors import runs

    run, usual = runs.latest(Resolution.HALF_HOUR), typical(timings)
    parts = ("packed_input", "packed_outline", "packed_published", "packed_units")
    return {
        "periods": PERIODS,
        "run_seconds": round(usual.seconds, 2),
        "run_cpu_seconds": round(usual.cpu_seconds, 2),
        "stored_kb": round(sum(len(runs.packed(run, part) or b"") for part in parts) / 1000),
    }


def beside_nempy(count: int, nempy: Callable[[], Answer]) -> dict[str, float]:
    """The two take turns, so that both meet the same load."""
    turns = [(nempy().timing.seconds, time_run()) for _ in range(count)]
    figures, nempy_seconds = summary([ours for _, ours in turns]), median(theirs for theirs, _ in turns)
    return figures | {
        "nempy_seconds": round(nempy_seconds, 2),
        "multiple_of_nempy": round(figures["run_seconds"] / nempy_seconds, 2),
    }


def time_sensitivities() -> dict[str, float]:
    from apps.core import clock
    from apps.dispatch.predispatch import services
    from apps.dispatch.predispatch.models import SensitivityRecord

    timing, _ = timed(lambda: services.run_sensitivities(clock.now()))
    if error := SensitivityRecord.objects.latest("run_id").error:
        raise BenchmarkFailed(f"the sensitivities failed: {error}")
    return {
        "sensitivities_seconds": round(timing.seconds, 1),
        "sensitivities_cpu_seconds": round(timing.cpu_seconds, 1),
    }


def main() -> None:
    parser = real_market.parser("predispatch", "Time an 80-period pre-dispatch, against nempy's one interval.")
    parser.add_argument("--runs", type=options.positive, default=3, help="default 3")
    parser.add_argument("--sensitivities", action="store_true", help="then time the last run's sensitivities")
    chosen = parser.parse_args()
    with real_market.opened(chosen) as figures, real_market.warm_nempy(chosen) as nempy:
        figures |= beside_nempy(chosen.runs, nempy)
        if chosen.sensitivities:
            figures |= time_sensitivities()


if __name__ == "__main__":
    main()

"""Times dispatch against nempy: `python -m benchmarks.dispatch`. docs/performance.md gives the method."""

import json
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from apps.dispatch.engine.applying import apply_changes
from apps.dispatch.engine.changes import AddDemand, Change, MoveBand, SetAvailability, SetFlowLimits, TripUnit
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.engine.study import Study
from benchmarks import options
from benchmarks.cases import CASE_ZIP, INTERVAL, MMS_TABLES, VARIANTS, PreparedCase, prepare, read_input
from benchmarks.scaling import enlarged
from benchmarks.timing import Timing, timed, typical
from benchmarks.workers import HERE, Answer, BenchmarkFailed, nempy_python, worker

# $/MWh. nempy models a little less than AEMO does, so it is allowed further off.
PRICE_TOLERANCES = {"nemweb": 0.01, "nempy": 0.5}
RUNS_PER_NEMPY_RUN = 3
WHAT_IFS: dict[str, Change] = {
    "add demand": AddDemand("NSW1", 300),
    "trip a unit": TripUnit("BW01"),
    "move a band": MoveBand("POAT220", band=5, price=50),
    "cut availability": SetAvailability("LYA3", 400),
    "limit a flow": SetFlowLimits("V-SA", min_mw=-200),
}


class Measured(NamedTuple):
    """One program on one case: median times, peak memory, and its worst energy price error in $/MWh."""

    seconds: float
    cpu_seconds: float
    peak_mb: float
    price_error: float


def race(case: PreparedCase, python: Path, repeats: int) -> dict[str, Measured]:
    """Run the two in turn, so that both meet the same load. Each one's first run only warms it up."""
    with (
        worker("nempy", python, "-P", HERE / "nempy_worker.py", case.path.parent, INTERVAL) as theirs,
        worker("nemweb", sys.executable, "-m", "benchmarks.nemweb_worker", case.path) as ours,
    ):
        answers = {"nempy": [theirs()], "nemweb": [ours()]}
        for _ in range(repeats):
            answers["nempy"].append(theirs())
            answers["nemweb"] += [ours() for _ in range(RUNS_PER_NEMPY_RUN)]
    return {name: _checked(name, each[1:], case.prices) for name, each in answers.items()}


def _checked(name: str, answers: list[Answer], expected: dict[str, float]) -> Measured:
    error = max(abs(answer.prices[region] - price) for answer in answers for region, price in expected.items())
    if not error <= PRICE_TOLERANCES[name]:
        raise BenchmarkFailed(f"{name}'s energy prices are out by ${error:.2f}/MWh")
    return Measured(*typical([answer.timing for answer in answers]), answers[-1].peak_mb, error)


def what_if_timings(given: DispatchInput, repeats: int) -> dict[str, Timing]:
    """From a change to its whole result, each checked against a dispatch from scratch."""
    study = Study(given)
    timings = {}
    for name, change in WHAT_IFS.items():
        runs = [timed(partial(study.what_if, [change])) for _ in range(repeats)]
        if abs(runs[-1][1].cost - dispatch(apply_changes(given, [change])).cost) > 0.01:
            raise BenchmarkFailed(f"the what-if '{name}' differs from a fresh dispatch")
        timings[name] = typical([timing for timing, _ in runs])
    return timings


def growth(given: DispatchInput, repeats: int) -> dict[str, Timing]:
    """From input to result, for the market and for one ten times its size."""
    markets = {"once": enlarged(given, 1), "ten_times": enlarged(given, 10)}
    rounds = [{name: timed(partial(dispatch, each))[0] for name, each in markets.items()} for _ in range(repeats)]
    return {name: typical([each[name] for each in rounds]) for name in markets}


class Figures(NamedTuple):
    real: dict[str, Measured]
    negative_prices: dict[str, Measured]
    what_ifs: dict[str, Timing]
    growth: dict[str, Timing]

    def ratios(self, clock: str) -> dict[str, float]:
        """The headline figures, by `seconds` or by `cpu_seconds`."""
        pairs = {
            "speedup_over_nempy": (self.real["nempy"], self.real["nemweb"]),
            "speedup_over_nempy_negative_prices": (self.negative_prices["nempy"], self.negative_prices["nemweb"]),
            "speedup_over_nempy_what_if": (self.real["nempy"], typical(list(self.what_ifs.values()))),
            "time_ratio_at_ten_times_the_size": (self.growth["ten_times"], self.growth["once"]),
        }
        return {name: round(getattr(slow, clock) / getattr(fast, clock), 1) for name, (slow, fast) in pairs.items()}

    def as_data(self) -> dict[str, object]:
        parts = {part: {name: each._asdict() for name, each in rows.items()} for part, rows in self._asdict().items()}
        return {**self.ratios("seconds"), "by_cpu_time": self.ratios("cpu_seconds"), **parts}

    def as_text(self) -> str:
        lines = [f"{'':36}{'ms':>9}{'CPU ms':>9}{'peak MB':>9}{'error $/MWh':>13}"]
        for part, rows in self._asdict().items():
            for name, each in rows.items():
                more = f"{each.peak_mb:9.0f}{each.price_error:13.4f}" if isinstance(each, Measured) else ""
                title = f"{part}: {name}".replace("_", " ")
                lines.append(f"{title:36}{each.seconds * 1000:9,.0f}{each.cpu_seconds * 1000:9,.0f}{more}")
        by_cpu = self.ratios("cpu_seconds")
        ratios = [f"{name.replace('_', ' '):36}{x:8}x{by_cpu[name]:8}x" for name, x in self.ratios("seconds").items()]
        return "\n".join([*lines, "", *ratios])


def measure(data: Path, environment: Path | None, repeats: int) -> Figures:
    options.require(data, CASE_ZIP, MMS_TABLES, VARIANTS)
    python = nempy_python(environment)
    races = []
    with TemporaryDirectory() as folder:
        for variant in (None, "all_down_1200"):
            print(f"Timing {variant or 'the real case'}", file=sys.stderr)
            races.append(race(prepare(data, Path(folder, variant or "real"), variant), python, repeats))
    print("Timing what-ifs and a larger market", file=sys.stderr)
    given = read_input(data / CASE_ZIP)
    return Figures(races[0], races[1], what_if_timings(given, repeats * RUNS_PER_NEMPY_RUN), growth(given, repeats))


def main() -> None:
    parser = options.parser("dispatch", "Time dispatch against nempy.")
    parser.add_argument("--repeats", type=options.positive, default=3, help="timed nempy runs of each case (default 3)")
    chosen = parser.parse_args()
    with options.exiting_on_failure():
        figures = measure(chosen.data, chosen.nempy, chosen.repeats)
    print(json.dumps(figures.as_data()) if chosen.json else figures.as_text())


if __name__ == "__main__":
    main()

"""How hard the fuzzers try. `NEMWEB_FUZZ=long` is for a run by hand, and `NEMWEB_FUZZ_SEED` gives other inputs."""

import os

from hypothesis import HealthCheck, Phase, seed, settings

IS_LONG = os.environ.get("NEMWEB_FUZZ") == "long"
SEED = int(os.environ.get("NEMWEB_FUZZ_SEED", "1"))


def seeded(examples, salt=""):
    """For a Hypothesis test: the same examples on every run."""
    quiet = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
    return lambda test: seed(f"{SEED}{salt}")(settings(max_examples=examples, phases=[Phase.generate], **quiet)(test))

"""Questions about a packed input. The last few stay solved, so that the next question about one is quick."""

import io
from collections.abc import Sequence
from functools import lru_cache

from apps.core import files
from apps.core.frozen import pack, unpack
from apps.core.products import Service
from apps.dispatch.engine.changes import Change
from apps.dispatch.engine.explanations import PriceExplanation, TargetExplanation
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.study import Study
from apps.dispatch.nemde import case
from apps.dispatch.nemde.replay import replay
from apps.dispatch.rules.comparison import Comparison, compare

UPLOAD_LIMITS = files.Limits(case.LIMITS.file_bytes, total_bytes=case.LIMITS.file_bytes, members=1)


@lru_cache(maxsize=4)
def _study(packed_input: bytes) -> Study:
    return Study(unpack(packed_input, DispatchInput))


def explain_price(packed_input: bytes, region: str, service: Service) -> tuple[PriceExplanation, DispatchResult]:
    study = _study(packed_input)
    return study.explain_price(region, service), study.result


def explain_target(packed_input: bytes, duid: str) -> tuple[TargetExplanation, DispatchResult]:
    study = _study(packed_input)
    return study.explain_target(duid), study.result


def what_if(packed_input: bytes, changes: Sequence[Change]) -> Comparison:
    study = _study(packed_input)
    return compare(study.result, study.what_if(changes))


def read_upload(name: str, content: bytes, rhs: case.RhsSource) -> bytes:
    """One case file, plain or zipped, as a packed input that is known to solve."""
    (file,) = files.read_stream(name, io.BytesIO(content), UPLOAD_LIMITS)
    return pack(replay(file, rhs).given)

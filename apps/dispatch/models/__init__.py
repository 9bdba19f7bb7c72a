from apps.dispatch.models.constraints import Constraint, ConstraintSet, ConstraintVersion, Invocation
from apps.dispatch.models.runs import (
    DispatchRun,
    Flow,
    Price,
    RegionDispatch,
    RunRecord,
    RunStatus,
    UnitDispatch,
)

__all__ = [
    "Constraint",
    "ConstraintSet",
    "ConstraintVersion",
    "DispatchRun",
    "Flow",
    "Invocation",
    "Price",
    "RegionDispatch",
    "RunRecord",
    "RunStatus",
    "UnitDispatch",
]

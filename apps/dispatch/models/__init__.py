from apps.dispatch.models.conformance import Departure, DepartureStep, Step
from apps.dispatch.models.constraints import (
    Constraint,
    ConstraintSet,
    ConstraintSetVersion,
    ConstraintVersion,
    EquipmentTie,
    Invocation,
    ResidueTally,
)
from apps.dispatch.models.runs import (
    DispatchRun,
    Flow,
    Price,
    PriceRevision,
    RegionDispatch,
    RunRecord,
    RunStatus,
    UnitDispatch,
)
from apps.dispatch.models.uploads import UploadedCase

__all__ = [
    "Constraint",
    "ConstraintSet",
    "ConstraintSetVersion",
    "ConstraintVersion",
    "Departure",
    "DepartureStep",
    "DispatchRun",
    "EquipmentTie",
    "Flow",
    "Invocation",
    "Price",
    "PriceRevision",
    "RegionDispatch",
    "ResidueTally",
    "RunRecord",
    "RunStatus",
    "Step",
    "UnitDispatch",
    "UploadedCase",
]

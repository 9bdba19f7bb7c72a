"""The functions that an equation may call: what each takes, and how the editor describes it."""

from enum import StrEnum

from apps.core.frozen import Frozen


class Kind(StrEnum):
    """What an argument is: a number, or the name of something."""

    NUMBER = "number"
    UNIT = "unit"
    INTERCONNECTOR = "interconnector"
    REGION = "region"
    POINT = "point"
    SERVICE = "service"


class Function(Frozen, frozen=True):
    """The first `least` arguments must be given. With `repeats`, any number more of the last kind may follow."""

    usage: str
    meaning: str
    takes: tuple[Kind, ...]
    least: int = 1
    repeats: bool = False


LEFT = {
    "unit": Function(
        'unit("DUID", SERVICE)', "A unit's target; for energy, leave out the service", (Kind.UNIT, Kind.SERVICE)
    ),
    "flow": Function('flow("LINE")', "An interconnector's target flow", (Kind.INTERCONNECTOR,)),
    "region": Function(
        'region("REGION", SERVICE)', "A region's total of a service", (Kind.REGION, Kind.SERVICE), least=2
    ),
}

RIGHT = {
    "point": Function(
        'point("NAME", default)',
        "A telemetered value; the default, if given, stands in when it is missing or stale",
        (Kind.POINT, Kind.NUMBER),
    ),
    "demand": Function(
        'demand("REGION", ...)', "The demand of these regions, or of all", (Kind.REGION,), least=0, repeats=True
    ),
    "initial_output": Function('initial_output("DUID")', "A unit's MW as the interval starts", (Kind.UNIT,)),
    "initial_flow": Function(
        'initial_flow("LINE")', "An interconnector's flow as the interval starts", (Kind.INTERCONNECTOR,)
    ),
    "availability": Function('availability("DUID")', "The MW that a unit has bid as available", (Kind.UNIT,)),
    "largest_unit": Function(
        'largest_unit("REGION", ...)',
        "The most output that one machine's trip would take from these regions, or from all",
        (Kind.REGION,),
        least=0,
        repeats=True,
    ),
    "largest_load": Function(
        'largest_load("REGION", ...)',
        "The same for scheduled loads and charging batteries",
        (Kind.REGION,),
        least=0,
        repeats=True,
    ),
    "min": Function("min(a, b, ...)", "The least", (Kind.NUMBER,), least=2, repeats=True),
    "max": Function("max(a, b, ...)", "The greatest", (Kind.NUMBER,), least=2, repeats=True),
    "abs": Function("abs(a)", "The size, without its sign", (Kind.NUMBER,)),
    "sqrt": Function("sqrt(a)", "The square root", (Kind.NUMBER,)),
    "if": Function("if(a > b, then, otherwise)", "One of two values", (Kind.NUMBER,) * 3, least=3),
}

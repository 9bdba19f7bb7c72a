"""Changes to what the WEM knows. With no user the market is laying out its own history, so no deadline applies."""

from apps.wem.facilities.services.excuses import record_excuse
from apps.wem.facilities.services.market import change_setting, open_market
from apps.wem.facilities.services.outages import record_outage
from apps.wem.facilities.services.standing import register, retire
from apps.wem.facilities.services.system import record_readings, set_forecast

__all__ = [
    "change_setting",
    "open_market",
    "record_excuse",
    "record_outage",
    "record_readings",
    "register",
    "retire",
    "set_forecast",
]

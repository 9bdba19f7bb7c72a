from apps.core.retention import BOUNDED, FOR_GOOD, history
from apps.wem.facilities.retention import A_DAY_UNTIL_SETTLED

RETENTION = {
    "balancing.Submission": A_DAY_UNTIL_SETTLED,  # standing ones have no date, so they are kept
    "balancing.ForecastRun": history("interval_start_at"),
    "balancing.Dispatch": history("interval_start_at"),
    "balancing.PriceWorking": history("interval_start_at"),
    "balancing.OutOfMeritInstruction": FOR_GOOD,
    "balancing.BalancingPrice": FOR_GOOD,
    "balancing.Progress": BOUNDED,
}

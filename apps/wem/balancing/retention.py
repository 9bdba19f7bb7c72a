from apps.core.retention import BOUNDED, FOR_GOOD, history

RETENTION = {
    "balancing.Submission": history("trading_date"),  # standing ones have no date, so they are kept
    "balancing.ForecastRun": history("interval_start_at"),
    "balancing.Dispatch": history("interval_start_at"),
    "balancing.PriceWorking": history("interval_start_at"),
    "balancing.OutOfMeritInstruction": FOR_GOOD,
    "balancing.BalancingPrice": FOR_GOOD,
    "balancing.Progress": BOUNDED,
}

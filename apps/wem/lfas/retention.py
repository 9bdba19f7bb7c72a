from apps.core.retention import FOR_GOOD, history

RETENTION = {
    "lfas.LfasSubmissionVersion": history("trading_date"),  # a standing one has no date, and stays
    "lfas.LfasDay": FOR_GOOD,
    "lfas.LfasEntry": FOR_GOOD,
}

"""Every public table. Each is served as CSV files and, a day at a time, as JSON."""

from apps.wem.board.datasets import balancing, pulse, services, stem, system
from apps.wem.board.datasets.base import Dataset

DATASETS: dict[str, Dataset] = {
    dataset.name: dataset
    for dataset in (
        pulse.PULSE,
        balancing.SUMMARY,
        balancing.PRICES,
        balancing.FORECASTS,
        balancing.MERIT_ORDERS,
        balancing.SUBMISSIONS,
        stem.SUMMARY,
        stem.ORDERS,
        stem.TRADES,
        services.LFAS_SUMMARY,
        services.LFAS_ORDERS,
        services.DEMAND_SIDE_PRICES,
        services.DISPATCHED_PRICES,
        system.FACILITIES,
        system.OUTAGES,
        system.METERED,
        system.ACCOUNT,
    )
}

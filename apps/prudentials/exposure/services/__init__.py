from apps.prudentials.exposure.services.determining import (
    agree_increase,
    choose_for_region,
    estimate_trade,
    review,
    review_all,
)

__all__ = ["agree_increase", "choose_for_region", "estimate_trade", "review", "review_all"]

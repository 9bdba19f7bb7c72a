"""Keeps each intervention interval's what-if, for the next interval and for compensation (NER 3.12.2)."""

from apps.core.frozen import pack
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.intervention.models import WhatIfRun
from apps.dispatch.models import DispatchRun
from apps.dispatch.rules.intervention.what_if import WhatIf, energy_prices, moved_mw, physical_prices


def keep_what_if(run: DispatchRun, case: DispatchInput, result: DispatchResult, what_if: WhatIf) -> None:
    WhatIfRun.objects.create(
        run=run,
        interval_end_at=run.interval_end_at,
        has_intervention_pricing=case.pricing_case is not None,
        physical_prices=physical_prices(case, result),
        what_if_prices=energy_prices(what_if.result),
        moved_mw=moved_mw(what_if.result, result),
        packed=pack(what_if),
    )

"""Sets out a replay for people, beside AEMO's result wherever the file has it."""

from apps.core.products import Service
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.nemde.published import Published
from apps.dispatch.nemde.replay import Replay

WORST_TARGETS = 5
RHS_TOLERANCE = 0.01

# A name, our figure and AEMO's.
Row = tuple[str, float, float | None]


def describe(replay: Replay) -> str:
    result, published = replay.result, replay.case.published
    pricing_run = result.pricing_run
    flows = result.interconnectors.items()
    sections = [
        "\n".join([_heading(replay), *_notes(replay)]),
        _table("Energy price, $/MWh", _energy_prices(result, published)),
        _table("FCAS price, $/MWh", _fcas_prices(result, published)),
        _table("Flow, MW", [(name, each.flow_mw, published.flows_mw.get(name)) for name, each in flows]),
        _table("Losses, MW", [(name, each.losses_mw, published.losses_mw.get(name)) for name, each in flows]),
        _interconnector_limits(result),
        _table("Energy targets furthest from AEMO's, MW", _worst_targets(result, published)),
        _table("Limits that gave way, MW", _violations(result)),
        _table("Limits that gave way in pricing run, MW", _violations(pricing_run) if pricing_run else []),
        _rhs_comparison("Right-hand sides", replay.case.programmed, result, published.rhs),
        _rhs_comparison("Pricing run's right-hand sides", replay.case.programmed, pricing_run, published.pricing_rhs),
    ]
    return "\n\n".join(section for section in sections if section) + "\n"


def _heading(replay: Replay) -> str:
    result = replay.result
    return (
        f"{replay.case.name}\n"
        f"Interval ending {result.interval_end:%Y-%m-%d %H:%M} market time: {len(result.units):,} units and "
        f"{len(result.constraints):,} constraints, read and dispatched in {replay.seconds:.2f} s"
    )


def _notes(replay: Replay) -> list[str]:
    """How the result came about, where that was not by one plain run."""
    case, result = replay.case, replay.result
    notes = []
    if result.pricing_run:
        notes.append("Intervention: targets and flows are from the physical run, and prices from the pricing run.")
    if result.relaxed_constraints:
        notes.append(f"Over-constrained: a rerun set the prices, with {', '.join(result.relaxed_constraints)} relaxed.")
    if case.published.over_constrained:
        notes.append("The file's name shows that AEMO reran this interval as over-constrained.")
    if not result.proven_optimal:
        notes.append("The search was cut short, so a slightly cheaper dispatch may exist.")
    if case.switched_off:
        kept = "off" if replay.switched_off else "as measured"
        notes.append(f"Switch run: dispatch is cheapest with Basslink's frequency controller {kept}.")
    if case.defaulted:
        notes.append(f"No usable value, so terms took their defaults: {', '.join(case.defaulted)}.")
    return notes


def _rhs_comparison(
    title: str, programmed: frozenset[str], result: DispatchResult | None, theirs: dict[str, float]
) -> str:
    """How many computed values match AEMO's, and those that do not, worst first."""
    if result is None:
        return ""
    ours = {name: each.rhs for name, each in result.constraints.items() if name in programmed and name in theirs}
    if not ours:
        return ""
    errors = {name: abs(value - theirs[name]) for name, value in ours.items()}
    wrong = sorted((name for name in ours if errors[name] > RHS_TOLERANCE), key=lambda name: -errors[name])
    summary = f"{title}: {len(ours) - len(wrong):,} of {len(ours):,} computed values match AEMO's to {RHS_TOLERANCE}"
    table = _table("Those that differ", [(name, ours[name], theirs[name]) for name in wrong])
    return f"{summary}\n{table}".rstrip()


def _interconnector_limits(result: DispatchResult) -> str:
    lines = [
        f"{_line(f'  {name} {end}', [f'{mw:z,.3f}'])}   {setter or 'its own rating'}"
        for name, each in result.interconnectors.items()
        for end, mw, setter in (("lower", each.min_mw, each.min_set_by), ("upper", each.max_mw, each.max_set_by))
        if mw is not None
    ]
    return "\n".join([f"{_line('Interconnector limits, MW', ['nemweb'])}   set by", *lines]) if lines else ""


def _energy_prices(result: DispatchResult, published: Published) -> list[Row]:
    theirs = published.prices[Service.ENERGY]
    return [(name, region.prices[Service.ENERGY], theirs.get(name)) for name, region in result.regions.items()]


def _fcas_prices(result: DispatchResult, published: Published) -> list[Row]:
    """Leaves out a service that neither result has a price for, such as one that did not yet exist."""
    return [
        (f"{name} {service.label}", price, published.prices[service].get(name))
        for name, region in result.regions.items()
        for service, price in region.prices.items()
        if service is not Service.ENERGY and (price or name in published.prices[service])
    ]


def _worst_targets(result: DispatchResult, published: Published) -> list[Row]:
    theirs = published.energy_targets_mw
    ours = {duid: unit.targets_mw[Service.ENERGY] for duid, unit in result.units.items() if duid in theirs}
    worst = sorted(ours, key=lambda duid: -abs(ours[duid] - theirs[duid]))[:WORST_TARGETS]
    return [(duid, ours[duid], theirs[duid]) for duid in worst]


def _violations(result: DispatchResult) -> list[Row]:
    rows: list[Row] = []
    for each in result.violations:
        service = "" if each.service is Service.ENERGY else f" {each.service.label}"
        rows.append((f"{each.subject}{service} {each.kind.replace('_', ' ')}", each.mw, None))
    return rows


def _table(title: str, rows: list[Row]) -> str:
    if not rows:
        return ""
    has_aemo = any(theirs is not None for _, _, theirs in rows)
    lines = [_line(title, ["nemweb", "AEMO", "difference"] if has_aemo else ["nemweb"])]
    for name, ours, theirs in rows:
        figures = [ours] if theirs is None else [ours, theirs, ours - theirs]
        lines.append(_line(f"  {name}", [f"{figure:z,.3f}" for figure in figures]))
    return "\n".join(lines)


def _line(name: str, cells: list[str]) -> str:
    return f"{name:<40}" + "".join(f"{cell:>13}" for cell in cells)

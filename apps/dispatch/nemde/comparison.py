"""Sets out a replay for people, beside AEMO's result wherever the file has it."""

from apps.core.products import Service
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.nemde.published import Published
from apps.dispatch.nemde.replay import Replay

WORST_TARGETS = 5

# A name, our figure and AEMO's.
Row = tuple[str, float, float | None]


def describe(replay: Replay) -> str:
    result, published = replay.result, replay.case.published
    flows = result.interconnectors.items()
    sections = [
        _heading(replay),
        _table("Energy price, $/MWh", _energy_prices(result, published)),
        _table("FCAS price, $/MWh", _fcas_prices(result, published)),
        _table("Flow, MW", [(name, each.flow_mw, published.flows_mw.get(name)) for name, each in flows]),
        _table("Losses, MW", [(name, each.losses_mw, published.losses_mw.get(name)) for name, each in flows]),
        _table("Energy targets furthest from AEMO's, MW", _worst_targets(result, published)),
        _table("Limits that gave way, MW", _violations(result)),
    ]
    return "\n\n".join(section for section in sections if section) + "\n"


def _heading(replay: Replay) -> str:
    result = replay.result
    return (
        f"{replay.case.name}\n"
        f"Interval ending {result.interval_end:%Y-%m-%d %H:%M} market time: {len(result.units):,} units and "
        f"{len(result.constraints):,} constraints, read and dispatched in {replay.seconds:.2f} s"
    )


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
    return [(f"{each.subject} {each.kind.replace('_', ' ')}", each.mw, None) for each in result.violations]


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

"""The summary of `layout`."""

from fem_slab.analyses.layout.result import LayoutResult
from fem_slab.display import rounded_down
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Summary, Table
from fem_slab.section.capacities import FACE_LABELS

_ZONES_IN_A_ROW = 8


def summary(result: LayoutResult) -> Summary:
    """The verdict on the layout, its totals, and the bars of each zone."""
    totals = [
        ("Provided, rounded up", result._amount(result.provided)),
        ("Least", result._amount(result.least)),
    ]
    if result.uniform and len(result.zones) > 1:
        saving = f"{100 * (result.saving or 0):.0f} %"
        totals.append(
            ("Least without zones", f"{result._amount(result.uniform)}, of which zones save {saving}")
        )
    totals.append(("As given", result._amount(result.given)))
    for name, lower in result.lower_by_case.items():
        label = f"Load factor in bending, {name}" if name else "Load factor in bending"
        totals.append((label, f"at least {rounded_down(lower, '.3f')}, on the layout's own mesh"))
    totals.append(("Largest residual", f"{result.residual:.1e}"))
    enough = "" if result.verdict == "carries" else ", and that is not shown to be enough"
    answer = f"The lightest layout in bending has {result._amount(result.provided)}{enough}."
    items: list[Table | str] = [
        f"{answer} {result._verdict.sentence}",
        Table(totals),
        _zones(result),
        "Bars must reach their full strength at a zone's border: anchorage and laps come on top. They are "
        f"chosen for bending alone. {loads_note(result.slab)}",
    ]
    return Summary(result._title("Lightest layout"), items)


def _zones(result: LayoutResult) -> Table:
    show = result.slab.show
    alike: dict[tuple[str, ...], list[str]] = {}
    rest = "rest" if len(result.zones) > 1 else "all"
    for zone in result.zones:
        alike.setdefault(tuple(zone.labels(show)), []).append(rest if zone.zone is None else str(zone.zone))
    rows = [
        (", ".join(names[first : first + _ZONES_IN_A_ROW]), *labels)
        for labels, names in alike.items()
        for first in range(0, len(names), _ZONES_IN_A_ROW)
    ]
    title = "Bars, as diameter@spacing in mm"
    if result.slab.given_by_moments:
        title = f"Plastic moments in {show.unit('moment')}"
    return Table(rows, ("Zones", *FACE_LABELS), title)

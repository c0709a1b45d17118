"""The summary of an elastic analysis."""

from collections.abc import Iterator, Sequence

from fem_slab.analyses.elastic.readings import Readings
from fem_slab.analyses.elastic.result import ElasticResult
from fem_slab.display import Display, Kind
from fem_slab.errors import listing
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Summary, Table
from fem_slab.section.capacities import FACE_LABELS

_NEGLIGIBLE = 0.005  # of the largest moment: less is rounding or the mesh's error


def summary(result: ElasticResult) -> Summary:
    """The readings, with what they rest on."""
    show = result.slab.show
    sagging = max(result.sagging)
    hogging = -min(result.hogging)
    moments = [
        f"{show(moment, 'moment', 3)} {sense}"
        for sense, moment in (("sagging", sagging), ("hogging", hogging))
        if moment >= _NEGLIGIBLE * max(sagging, hogging)
    ]
    deflection = show(result.max_deflection, "depth")
    answer = f"The uncracked slab deflects {deflection}, and its moments reach {' and '.join(moments)}."
    has_rise = result.max_rise > _NEGLIGIBLE * result.max_deflection
    header = ["", result.method]
    rows = [[label, value] for label, value in _readings(result, show, has_rise)]
    if result.check:
        header.append("finite elements")
        for row, (_, value) in zip(rows, _readings(result.check, show, has_rise), strict=True):
            row.append(value)
    tables = [Table(rows, header), *_for_design(result, show), Table(list(_basis(result, show)))]
    if result.table:
        formats = (".5f", ".5f", ".5f", ".4f", ".4f", ".4f")
        cells = [list(map(format, coefficients, formats)) for coefficients in result.table]
        title = "Coefficients for ν = 0, referred to lx where the span ratio is below 1 and to ly elsewhere"
        tables.append(Table(cells, ("lx/(r·ly)", "lx/ly", "af", "mx", "my", "edge"), title))
    return Summary(result._title("Elastic response"), [answer, *tables, " ".join(_notes(result))])


def _readings(readings: Readings, show: Display, has_rise: bool) -> Iterator[tuple[str, str]]:
    yield show.heading("Largest deflection", "depth"), show.number(readings.max_deflection, "depth")
    if has_rise:
        yield show.heading("Largest rise", "depth"), show.number(readings.max_rise, "depth")
    moments = {}
    if readings.centre:
        yield show.heading("Centre deflection", "depth"), show.number(readings.centre.w, "depth")
        moments = {"Centre mx": readings.centre.mx, "Centre my": readings.centre.my}
    moments |= {f"Largest sagging {name}": moment for name, moment in readings.sagging._asdict().items()}
    moments |= {f"Largest hogging {name}": moment for name, moment in readings.hogging._asdict().items()}
    moments["Largest twisting mxy"] = readings.twisting
    moments |= {f"Middle of the {name} edge": moment for name, moment in readings.edge_moments.items()}
    largest = show.value(max(map(abs, moments.values())), "moment")
    decimals = next(count for least, count in ((100, 1), (10, 2), (1, 3), (0, 5)) if largest >= least)
    for name, moment in moments.items():
        yield show.heading(name, "moment"), f"{show.value(moment, 'moment'):z.{decimals}f}"
    for name, extremes in readings.beam_moments.items():
        figures = [f"{show.value(moment, 'work'):z.1f}" for moment in extremes]
        yield show.heading(name.capitalize(), "work"), " and ".join(figures)


def _for_design(result: ElasticResult, show: Display) -> Iterator[Table]:
    def row(name: str, values: Sequence[float], kind: Kind) -> list[str]:
        least = _NEGLIGIBLE * max(map(abs, values))
        figures = (show.number(value if abs(value) > least else 0.0, kind, 3) for value in values)
        return [show.heading(name, kind), *figures]

    rows = [row("Largest", result.design_moments, "moment")]
    rows += [row(f"Strip {n}, in all", each.design, "work") for n, each in enumerate(result.strips, 1)]
    yield Table(rows, ("Wood and Armer", *FACE_LABELS))
    rows = [
        [
            f"{number}: {show.point(each.start, 2)} to {show.point(each.end, 2)}",
            show.number(each.width, "length", 3),
            show.number(each.moment, "work", 3),
        ]
        for number, each in enumerate(result.strips, 1)
    ]
    if rows:
        yield Table(rows, ("Strip", show.heading("width", "length"), show.heading("moment", "work")))
    rows = [[name, show.number(force, "force", 3)] for name, force in result.reactions.items()]
    yield Table(rows, ("Reactions under all the loads", show.unit("force")))


def _basis(result: ElasticResult, show: Display) -> Iterator[tuple[str, str]]:
    stiffness = result.stiffness
    yield "Dx, Dy", f"{show(stiffness.Dx, 'work', 5)} and {show(stiffness.Dy, 'work', 5)}"
    yield "Poisson's ratio", f"{stiffness.poisson:.3g}"
    if result.span_ratio:
        yield "Equivalent span ratio", f"{result.span_ratio:.5f}"
    if result.coefficients:
        af, mx, my, edge = result.coefficients
        at_edge = f", edge = {edge:.4f}" if edge else ""
        yield "Coefficients for ν = 0", f"af = {af:.5f}, mx = {mx:.4f}, my = {my:.4f}{at_edge}"
    if result.by_equation and stiffness.poisson and stiffness.Dx != stiffness.Dy:
        _, mx, my = result.by_equation
        yield "Centre, by the paper's eq. 32", f"mx = {show(mx, 'moment')}, my = {show(my, 'moment')}"
    if result.check:
        yield (
            "Check",
            f"within {100 * result.difference(result.check):.2f} %, on {result.elements:,} elements",
        )
    elif result.error_estimate is not None:
        yield "Error estimate", f"{100 * result.error_estimate:.2f} %, on {result.elements:,} elements"


def _notes(result: ElasticResult) -> Iterator[str]:
    yield "The slab is a thin, uncracked plate without creep."
    if result.released_supports:
        yield f"These supports would pull, so they are let go: {listing(result.released_supports)}."
    if result.slab.plan.support_keys:
        yield "Supports give way at any limits that are given, and ground is a bed of springs."
    if result.plan.beams:
        yield "Beams have their flange. Their moments are what they add to the slab's."
    if result.panels == 1:
        yield "Clamped edges adjoin like panels."
        yield "Each value has live load on all panels or on alternate ones, whichever is worse."
    elif result.panels:
        yield f"Each value has live load on the worst choice of the {result.panels} panels."
    if result.panels:
        yield "Every support is taken as tied down, and pulls wherever a pattern needs it to."
    if result.averaging_length:
        yield "Elastic moments have no definite value at point loads, point supports and some corners."
        diameter = result.slab.show(result.averaging_length, "depth", 3)
        yield f"There they are averaged over a disc {diameter} across."
    yield loads_note(result.slab)

"""The summary of where the top bars may stop."""

from fem_slab.analyses.cutoff.analysis import TOLERATED_LOSS, CutoffResult
from fem_slab.display import rounded_up
from fem_slab.results import Summary, Table


def summary(result: CutoffResult) -> Summary:
    """The lengths to provide, and then one column for each clamped edge."""
    title = result._title("Top-bar cut-off")
    if not result.bars.clamped:
        return Summary(title, ["The slab has no clamped edge."])
    show = result.slab.show
    bands = ", ".join(
        f"{edge} {show(length, 'length', 3, rounded_up)}" for edge, length in result.provide.items() if length
    )
    answer = "No top bars cross the clamped edges, so there are none to cut off."
    if bands:
        anchorage = "with" if any(result.anchorage.values()) else "before"
        answer = f"Keep the top bars of both directions this far, {anchorage} anchorage: {bands}."
    loads = {"Yield lines, top steel everywhere": result.yield_line_pressure}
    notes = [
        "Provide is the longest of the exact, edge-by-edge and any finite-element lengths, plus anchorage, "
        "up to bars that run through."
    ]
    check = result.finite_elements
    if check:
        loads["Finite elements, top steel everywhere"] = check.pressure_uncut
        loads["Finite elements, the exact patterns' lengths"] = check.pressure_at_length
        loads["Finite elements, their lengths, only bars that cross an edge"] = check.pressure_crossing_only
        notes.append(
            f"At their length the finite elements lose at most {100 * TOLERATED_LOSS:g} % of the load. They "
            "keep top steel in any corner between two simple edges too."
        )
    notes.append("The lengths guard the bending strength under a uniform load, not cracking or shear.")
    collapse = Table(
        [(label, show(load, "pressure")) for label, load in loads.items()], title="Collapse load"
    )
    return Summary(title, [answer, _lengths(result), collapse, " ".join(notes)])


def _lengths(result: CutoffResult) -> Table:
    show = result.slab.show
    edges = result.bars.clamped
    lengths = {
        "45° patterns": result.length_at_45,
        "Exact patterns": result.length,
        "Edge by edge": result.length_edge_by_edge,
    }
    if result.finite_elements:
        lengths["Finite elements"] = result.finite_elements.length
    lengths["Anchorage"] = result.anchorage
    lengths["Provide"] = result.provide
    lengths["A quarter of the span"] = {edge: result.bars.span(edge) / 4 for edge in edges}
    rows = [
        ("Fixity m′/m", *(f"{result.bars.fixity(edge):.3f}" for edge in edges)),
        ("Coefficient ξ", *(f"{result.coefficient[edge]:.3f}" for edge in edges)),
    ]
    for name, length in lengths.items():
        write = rounded_up if name == "Provide" else format
        cells = [write(show.value(length[edge], "length"), ".3f") for edge in edges]
        rows.append((show.heading(name, "length"), *cells))
    return Table(rows, ("", *edges))

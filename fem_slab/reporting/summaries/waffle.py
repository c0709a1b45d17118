"""The summary of `waffle`."""

from fem_slab.analyses.waffle.result import WaffleResult
from fem_slab.display import Kind, factor_text
from fem_slab.reporting.summaries.phrases import loads_note, pressure_rows
from fem_slab.results import Summary, Table
from fem_slab.structure import FREE


def summary(result: WaffleResult) -> Summary:
    """The loads, and then the section in each direction."""
    show = result.slab.show
    first = min(result._findings, key=lambda finding: finding.load_factor)
    factor = factor_text(result.load_factor)
    answer = f"The slab breaks at a load factor of {factor}, in {first.kind} of {first.place}."
    if first.kind == "shear":
        answer += " Stirrups, given as links, would raise that."
    numerical = (
        f"{result.numerical_load_factor:.4g}, which may be {100 * result.error_estimate:.1f} % too high"
    )
    loads = [
        *pressure_rows(result.slab, result.load_factor),
        ("Ni's mechanism", f"{result.roof_load_factor:.4g}"),
        ("Numerical limit analysis", numerical),
    ]
    for finding in result._findings:
        if finding.kind == "shear" and finding.demand:
            loads.append(
                (f"Shear in {finding.place}", f"{factor_text(finding.load_factor)}, by {finding.clause}")
            )
    loads.append(("Bays", f"{len(result.grid.x) - 1} by {len(result.grid.y) - 1}"))

    def row(name: str, kind: Kind, *values: float) -> tuple[str, ...]:
        return show.heading(name, kind), *(show.number(value, kind) for value in values)

    section = [
        row("Sagging moment", "moment", *result.moment[:2]),
        row("Hogging moment", "moment", *result.moment[2:]),
        ("Beams' share β", *(f"{share:.3f}" for share in result.shares["beams"].values())),
        ("Plate's share γ", *(f"{share:.3f}" for share in result.shares["plate"].values())),
    ]
    if stiffness := result.stiffness:
        section.append(row("Stiffness D", "work", stiffness.Dx, stiffness.Dy))
        section.append(row("The plate's part H*", "work", stiffness.plate, stiffness.plate))
    notes = ["The topping between the ribs is not checked."]
    if FREE in result.grid.rectangle.edges.values():
        notes.append("A rib on a free edge holds the steel of half a bay.")
    if any(load.constant for load in result.slab.loads):
        notes.append("A load factor leaves the constant loads as they are, and a utilisation includes them.")
    notes.append(loads_note(result.slab))
    items: list[Table | str] = [
        f"{answer} {result._verdict.sentence}",
        Table(loads),
        Table(section, ("Ribs along", "x", "y")),
        " ".join(notes),
    ]
    return Summary(result._title("Waffle slab"), items)

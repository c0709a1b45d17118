"""The summary of `load_deflection`."""

from fem_slab.analyses.load_deflection import LoadDeflectionResult
from fem_slab.display import rounded_down
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Summary, Table


def summary(result: LoadDeflectionResult) -> Summary:
    """What the slab carries, and each step of the curve."""
    show = result.slab.show
    under = "the slab does not carry it"
    if result.deflection_under_load is not None and result.proven >= 1:
        under = show(result.deflection_under_load, "depth", 3)
    plateau = f"{result.load_factor:.4g}, which may be {100 * result.error_estimate:.2g} % too high"
    rows = [
        ("The curve's plateau", plateau),
        ("Deflection read at", f"{show.point(result.at)} {show.unit('length')}"),
        ("Under the given load", under),
    ]
    curve = zip(result.load_factors, result.deflections, result.plastic_shares, strict=True)
    steps = [
        (str(step), f"{factor:.4g}", show.number(deflection, "depth"), f"{100 * share:.0f}")
        for step, (factor, deflection, share) in enumerate(curve)
    ]
    stiffness = "The slab is cracked from the start, with no tension stiffening, creep or shrinkage."
    if result.slab.given_by_moments:
        stiffness = "The stiffness is the one that is given, or else the uncracked section's."
    items: list[Table | str] = [
        f"The slab carries a load factor of {rounded_down(result.proven, '.4g')}. The curve goes on to "
        "its plastic limit, as if its supports were rigid and tied down and its shear ductile.",
        Table(rows),
        Table(steps, ("Step", "load factor", show.heading("deflection", "depth"), "plastic work, %")),
        f"{stiffness} The theory is that of small deflections and of materials that never break, so the "
        f"plateau's length is no measure of ductility. {loads_note(result.slab)}",
    ]
    return Summary(result._title("Load and deflection"), items)

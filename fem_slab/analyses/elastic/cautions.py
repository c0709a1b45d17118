"""Where a real slab departs from the thin, uncracked plate."""

from collections.abc import Iterator

import numpy as np
import shapely

from fem_slab.analyses.elastic.readings import Readings
from fem_slab.analyses.elastic.refinement import PlateProblem
from fem_slab.cautions import Caution
from fem_slab.display import Display
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.fields import Fields
from fem_slab.slab.slab import Slab

_NOTICEABLE = 0.05
_THICK = 1 / 10  # of the span


def cracking(slab: Slab, fields: Fields) -> Iterator[Caution]:
    """A warning if a principal moment passes ft·h²/6."""
    if slab.concrete is None or slab.thickness is None:
        return
    show = slab.plan.show
    data, worst = fields.point_data, np.zeros(len(fields.points))
    for suffix in ("", "_max", "_min") if "mx_max" in data else ("",):
        mx, my = data[f"mx{suffix}"], data[f"my{suffix}"]
        worst = np.maximum(worst, np.abs(mx + my) / 2 + np.hypot((mx - my) / 2, data["mxy"]))
    # A step's nodes hold the thicker side's moments too, so each node is judged by the thickest part at it.
    depth = np.zeros(len(worst))
    for part in slab.plan.parts:
        near = part.region.buffer(4 * slab.plan.tolerance)
        depth = np.maximum(depth, shapely.contains_xy(near, *fields.points[:, :2].T) * (part.thickness or 0))
    # A rib without its flange is the least that a ribbed section can be.
    width = min(slab.ribs.solidity) if slab.ribs else 1.0
    stress = (6 * worst / (width * np.where(depth > 0, depth, slab.thickness) ** 2)).max()
    if stress > (ft := slab.concrete.tensile_strength):
        yield Caution(
            "cracked",
            f"The bending stress reaches {show(stress, 'stress', 3)}, and ft is {show(ft, 'stress', 3)}. "
            "The slab cracks, so it will deflect more than an uncracked one, perhaps several times as much.",
        )


def shear_deformation(
    slab: Slab, problem: PlateProblem, readings: Readings, solve: bool
) -> Iterator[Caution]:
    """A warning if the plate deflects noticeably more with its real thickness. Without `solve`, by a rule."""
    plan, show = problem.whole, slab.plan.show
    if slab.ribs or not all(part.thickness for part in plan.parts) or readings.max_deflection <= 0:
        return
    if solve:
        deflection = problem.deflection_with_shear()
        if (extra := deflection / readings.max_deflection - 1) > _NOTICEABLE:
            yield Caution(
                "thick-plate",
                f"Thin-plate theory leaves out shear deformation. With it the slab deflects about "
                f"{show(deflection, 'depth', 3)}, which is {100 * extra:.0f} % more.",
            )
    elif (plan.parts[0].thickness or 0) > _THICK * starting_size(plan, across=1):
        yield Caution("thick-plate", "The slab is thick, and shear deformation will add to its deflection.")


def reciprocity(printed: Readings, reciprocal: Readings, show: Display) -> Iterator[Caution]:
    """A warning if the paper's way of adding Poisson's ratio leaves a sagging moment noticeably low."""
    for name, low, high in zip(("mx", "my"), printed.sagging, reciprocal.sagging, strict=True):
        if high > (1 + _NOTICEABLE / 2) * low:
            yield Caution(
                "poisson-rule",
                "The series adds Poisson's ratio by its paper's rule, which is approximate where Dx and Dy "
                f"differ. Huber's plate, which obeys reciprocity, has a largest sagging {name} of "
                f"{show(high, 'moment')} in place of {show.number(low, 'moment')}.",
            )

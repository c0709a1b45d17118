"""The path of a slab from no load to collapse."""

import numpy as np

from fem_slab.analyses.adaptive import Method, refine_to_collapse, require_strength_left
from fem_slab.analyses.collapse.analysis import require_analysable, without_arching
from fem_slab.analyses.load_deflection.result import LoadDeflectionResult
from fem_slab.cautions import Caution
from fem_slab.checks.assumptions import arching_warning
from fem_slab.checks.screening import screen
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.mitc.path import PLATEAU, follow
from fem_slab.progress import Progress, silent
from fem_slab.slab.rigidity import rigidity
from fem_slab.slab.slab import Slab
from fem_slab.structure.stability import require_load


def load_deflection(
    slab: Slab,
    *,
    accuracy: float | str | None = None,
    mesh_size: float | str | None = None,
    max_elements: int = MAX_ELEMENTS,
    progress: Progress = silent,
) -> LoadDeflectionResult:
    """The elastic–plastic curve of the cracked plate, up to its collapse load.

    The constant loads go on first. The mesh is the one that `collapse` ends with on the model "mitc7".
    A slab that is given by plastic moments takes the stiffness that `elastic` uses.
    """
    method = Method.chosen(slab, "mitc7", accuracy, mesh_size, max_elements)
    require_analysable(slab)
    require_load(slab.plan)
    if slab.given_by_moments:
        rigidity(slab, slab.plan.parts[0])  # Refuse a slab without a stiffness before the long work.
    refinement = refine_to_collapse(slab.plan, method, progress)
    require_strength_left(refinement)
    last, folding, stages = refinement.last, refinement.folding, []
    rigidities = [rigidity(slab, part) for part in last.mesh.plan.parts if slab.given_by_moments]
    for stage in follow(last.mesh, last.load_factor, rigidities):
        stages.append(stage)
        progress(
            f"Load factor {stage.load_factor:.4g} at "
            f"{slab.plan.show(np.abs(stage.deflection).max(), 'depth', 3)}"
        )

    node = np.abs(stages[-1].deflection).argmax()
    curve = [(stage.load_factor, stage.deflection[node], stage.plastic_share) for stage in stages]
    steps = [stage.fields.moved(folding.origin) for stage in stages]
    if stages[0].load_factor:
        curve.insert(0, (0.0, 0.0, 0.0))
    load_factors, deflections, plastic_shares = np.array(curve).T
    warnings = [*refinement.warnings(), *screen(slab, quick=False).warnings]
    if slab.arches:
        plain = without_arching(refinement, progress)
        warnings.insert(0, arching_warning(slab, plain.last.load_factor if plain else 0.0))
    if load_factors[-1] < PLATEAU * last.load_factor:
        share = 100 * load_factors[-1] / last.load_factor
        message = f"The curve stops at {share:.1f} % of the collapse load, which it approaches very slowly."
        warnings.insert(0, Caution("plateau-not-reached", message))
    x, y = stages[-1].nodes[node] + folding.origin
    return LoadDeflectionResult(
        slab=slab,
        warnings=tuple(warnings),
        fields=steps[-1].unfolded(folding.placed_mirrors),
        load_factors=load_factors,
        deflections=deflections,
        plastic_shares=plastic_shares,
        at=(float(x), float(y)),
        load_factor=last.load_factor,
        error_estimate=refinement.error,
        elements=last.mesh.elements,
        step=len(curve) - 1,
        _folded=dict(enumerate(steps, len(curve) - len(steps))),
        _mirrors=folding.placed_mirrors,
    )

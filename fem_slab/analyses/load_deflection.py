"""The path of a slab from no load to collapse."""

from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral

import numpy as np

from fem_slab.analyses.inputs import governing_combination, require_plain
from fem_slab.analyses.methods import chosen_method
from fem_slab.analyses.viewable import HandLines, MappedResult, Snapshot
from fem_slab.arguments import callback, public
from fem_slab.arrays import Floats
from fem_slab.assess.assessment import Assessment
from fem_slab.assess.case import PlasticLimit
from fem_slab.assess.requirements import require_analysable
from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError
from fem_slab.mesh.symmetry import Mirror
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import refine_to_collapse
from fem_slab.models.fields import Fields
from fem_slab.models.mitc.path import PLATEAU, follow
from fem_slab.progress import ProgressOption, silent
from fem_slab.results import Axes, draw
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.rigidity import rigidity
from fem_slab.structure.stability import require_load


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LoadDeflectionResult(MappedResult):
    """The arrays have one value for each step. Step 0 is the slab under its constant loads alone.

    `fields` are those of `step`: the whole deflection in m, and that step's plastic strain increments.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.load_deflection("floor-panel", accuracy="20%")
        >>> len(result.deflections) == len(result.load_factors)
        True
    """

    _keys = """proven load_factor error_estimate elements at deflection_under_load load_factors
        deflections plastic_shares"""

    proven: float
    """The load factor that the slab carries, as `collapse` gives it with the model "mitc7"."""
    load_factors: Floats
    deflections: Floats
    """Downward, in m, at the point `at`, which ends up moving most."""
    plastic_shares: Floats
    """The share of each step's work that is dissipated: 0 while the slab is elastic, and 1 at collapse."""
    at: tuple[float, float]
    load_factor: float
    """The collapse load factor on the same mesh, which the curve approaches."""
    error_estimate: float
    """The share by which `load_factor` may be too high."""
    elements: int
    step: int
    _folded: dict[int, Fields]
    _mirrors: tuple[Mirror, ...]

    def at_step(self, step: int) -> "LoadDeflectionResult":
        """The same curve with another step's fields, to plot, view or export. −1 is the last."""
        count = len(self.load_factors)
        index = (step + count if step < 0 else step) if isinstance(step, Integral) else None
        if index is None or index not in self._folded:
            raise BadValueError(
                "step", step, f"expected a whole number from {min(self._folded)} to {count - 1}"
            )
        return replace(self, step=int(index), fields=self._folded[index].unfolded(self._mirrors))

    @property
    def deflection_under_load(self) -> float | None:
        """In m, at a load factor of 1, or None if the curve ends below that."""
        if self.load_factors[-1] < 1:
            return None
        return float(np.interp(1, self.load_factors, self.deflections))

    def plot(
        self, ax: Axes | None = None, *, yield_lines: HandLines | bool = True, field: str | None = None
    ) -> Axes:
        """The curve, which on a new figure has the step's map beside it. With a `field`, that map alone."""
        if field is not None:
            return super().plot(ax, yield_lines=yield_lines, field=field)
        if ax is None:
            ax, beside = draw("pictures.load_deflection:sheet", self.slab.plan)
            super().plot(beside, yield_lines=yield_lines)
            beside.set_title(self._step_caption(self.step))
        return draw("pictures.load_deflection:draw_curve", self, ax)

    def _step_caption(self, step: int) -> str:
        state = "" if self.plastic_shares[step] else ", still elastic"
        return f"Step {step}: load factor {self.load_factors[step]:.4g}{state}"

    def _caption(self) -> str:
        return f"{self._title('Load and deflection')}\n{self._step_caption(self.step)}"

    def _snapshots(self) -> list[Snapshot]:
        return [
            Snapshot(self._step_caption(step), partial(fields.unfolded, self._mirrors), "Step")
            for step, fields in self._folded.items()
            if 0 < step < self.step
        ]


@public
def load_deflection(
    slab: Case,
    *,
    accuracy: float | str | None = None,
    mesh_size: float | str | None = None,
    max_elements: int = MAX_ELEMENTS,
    progress: ProgressOption = silent,
) -> LoadDeflectionResult:
    """The elastic–plastic curve of the cracked plate, up to its collapse load.

    The constant loads go on first. The mesh is the one that `collapse` ends with on the model "mitc7". A slab
    that is given by plastic moments takes the stiffness that `elastic` uses.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        accuracy: The error estimate at which the mesh stops refining, such as 0.02 or "2%", the default.
        mesh_size: A length, in m or such as "250 mm". One mesh of this size is then used, and not refined.
        max_elements: The number of elements at which refinement stops, with a warning.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `LoadDeflectionResult`, with deflections in m.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.load_deflection("floor-panel", accuracy="20%")
        >>> bool(result.load_factors[-1] > 0.99 * result.load_factor)
        True
    """
    described = analysable(slab)
    progress = callback(progress)
    require_plain(described.plan_of_all_cases, "The load–deflection curve")
    slab = governing_combination(described, progress).tied_down()
    method = chosen_method(slab, "mitc7", accuracy, mesh_size, max_elements)
    require_analysable(slab)
    require_load(slab.plan)
    if slab.given_by_moments:
        rigidity(slab, slab.plan.parts[0])  # Refuse a slab without a stiffness before the long work.
    refinement = refine_to_collapse(slab.plan, method, progress)
    assessment = Assessment(described, method, progress, known=(PlasticLimit(slab, refinement),))
    proven = assessment.load_factor
    last, symmetry, stages = refinement.last, refinement.symmetry, []
    rigidities = [rigidity(slab, part) for part in last.mesh.plan.parts if slab.given_by_moments]
    for stage in follow(last.mesh, last.load_factor, rigidities):
        stages.append(stage)
        progress(
            f"Load factor {stage.load_factor:.4g} at "
            f"{slab.plan.show(np.abs(stage.deflection).max(), 'depth', 3)}"
        )

    node = np.abs(stages[-1].deflection).argmax()
    curve = [(stage.load_factor, stage.deflection[node], stage.plastic_share) for stage in stages]
    steps = [stage.fields.moved(symmetry.origin) for stage in stages]
    if stages[0].load_factor:
        curve.insert(0, (0.0, 0.0, 0.0))
    load_factors, deflections, plastic_shares = np.array(curve).T
    warnings = list(assessment.warnings)
    if load_factors[-1] < PLATEAU * last.load_factor:
        share = 100 * load_factors[-1] / last.load_factor
        message = f"The curve stops at {share:.1f} % of the collapse load, which it approaches very slowly."
        warnings.insert(0, Caution("plateau-not-reached", message))
    x, y = stages[-1].nodes[node] + symmetry.origin
    return LoadDeflectionResult(
        slab=slab,
        warnings=tuple(warnings),
        fields=steps[-1].unfolded(symmetry.placed_mirrors),
        proven=proven,
        load_factors=load_factors,
        deflections=deflections,
        plastic_shares=plastic_shares,
        at=(float(x), float(y)),
        load_factor=last.load_factor,
        error_estimate=refinement.error,
        elements=last.mesh.elements,
        step=len(curve) - 1,
        _folded=dict(enumerate(steps, len(curve) - len(steps))),
        _mirrors=symmetry.placed_mirrors,
    )

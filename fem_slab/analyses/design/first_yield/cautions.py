"""What the first-yield criterion does not guard against."""

from collections.abc import Iterator

from fem_slab.analyses.adaptive import Method
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.design.first_yield.demand import Demand
from fem_slab.analyses.design.first_yield.refinement import Converged
from fem_slab.analyses.design.first_yield.state import LAYER, ElasticState
from fem_slab.cautions import Caution
from fem_slab.display import rounded_down
from fem_slab.structure.sections import FACES


def cautions(
    converged: Converged, final: Demand, method: Method, collapse: CollapseResult, fits: bool
) -> Iterator[Caution]:
    """The warnings on a finished design, the gravest first."""
    if collapse.load_factor < 1 + collapse.error_estimate:
        verb = "collapses" if collapse.load_factor < 1 else "may collapse"
        yield Caution(
            "collapses-first",
            f"With this steel the slab {verb} under its load: its load factor is "
            f"{rounded_down(collapse.load_factor, '.3f')}. First yield counts on tension in the "
            "core, which cracking takes away, and it does not check shear there. "
            "Use the collapse criterion.",
        )
    yield from _stresses(final.stressed, tuple(face for face in FACES if face not in final.scales))
    if converged.error > max(method.accuracy, 0.01) or not converged.resolved:
        way_out = (
            "Choose a smaller mesh size." if method.mesh_size else "Raise --max-elements to refine further."
        )
        yield Caution(
            "accuracy-not-reached",
            f"The first-yield ratios have not been shown to be within {100 * method.accuracy:g} %: their "
            f"error may be {100 * converged.error:.2g} % or more. {way_out}",
        )
    if not fits:
        yield Caution(
            "no-margin", "The steel that would cover the error estimate does not fit. Thicken the slab."
        )


def _stresses(stressed: ElasticState, held: tuple[str, ...]) -> Iterator[Caution]:
    ft, show = stressed.parts[0].concrete.tensile_strength, stressed.slab.plan.show
    beyond = f"beyond the concrete's {show(ft, 'stress', 3)}"
    for face in held:
        if (margin := min(stressed.tension_margin(face), stressed.shear_margin(face))) < 1:
            yield Caution(
                "held-face-yields",
                f"The {face} face keeps its steel, and yields at {100 * margin:.0f} % of the load.",
            )
    for face in FACES:
        bare = stressed.bars[:, LAYER[face]] == 0
        along = stressed.stress[:, LAYER[face], :, :2].max(axis=1)
        principal = stressed.principal[:, LAYER[face], :, 2].max(axis=1)
        tension = max(along[bare].max(initial=0), principal[bare.all(axis=1)].max(initial=0))
        if tension > ft:
            yield Caution(
                "bare-face-cracks",
                f"The {face} face has {show(tension, 'stress', 3)} of tension where no bars take it, "
                f"{beyond}. It cracks, and the stresses that this design rests on no longer hold.",
            )
    if (stressed.shear_ratio()[~stressed.bars.any(axis=2)] < 1).any():
        yield Caution(
            "plain-concrete-crushes",
            "The shear ratio of a layer without bars is below 1, so it crushes. Thicken the slab.",
        )
    if (tension := stressed.largest_tension("core")) > ft:
        yield Caution(
            "core-cracks",
            f"The plain core has {show(tension, 'stress', 3)} of tension, {beyond}. It cracks, and the "
            "elastic solid leaves that out; the collapse load beside it counts no tension in concrete.",
        )

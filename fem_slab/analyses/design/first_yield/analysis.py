"""Strength reduction by the source paper's own test: no reinforced layer of the elastic solid may yield."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fem_slab.analyses.collapse.analysis import collapse_of
from fem_slab.analyses.design.first_yield.refinement import Converged, SteelDemand, balance, converge
from fem_slab.analyses.design.first_yield.result import FaceFactors, FaceTrial, FirstYieldResult
from fem_slab.analyses.design.first_yield.state import LAYER, ElasticState
from fem_slab.analyses.design.result import LeastSteel
from fem_slab.analyses.inputs import require_plain
from fem_slab.cautions import Caution
from fem_slab.errors import InputError
from fem_slab.mesh.symmetry import fold
from fem_slab.models.adaptive import Method
from fem_slab.models.solid.model import SolidModel
from fem_slab.progress import Progress
from fem_slab.sizing.least import design_loadings
from fem_slab.sizing.provide import provide
from fem_slab.sizing.reductions import LARGEST_SHEAR_REDUCTION, scaled
from fem_slab.sizing.steel import Sizing
from fem_slab.sizing.trials import reduction_limits
from fem_slab.slab.slab import Slab
from fem_slab.solvers.bisection import guided, midpoint
from fem_slab.structure import FACES
from fem_slab.structure.stability import require_load

_SHEAR_LIMITS = (1 / LARGEST_SHEAR_REDUCTION, LARGEST_SHEAR_REDUCTION)


def first_yield(slab: Slab, sizing: Sizing, search: bool, progress: Progress) -> FirstYieldResult:
    """See `design`."""
    described = slab
    # The design by collapse, which this one never falls below, has the patterns that a code asks for.
    free = slab.patterned_by_the_code
    loads = [
        load.replace(patterned=False) if f"load {index}" in free else load
        for index, load in enumerate(slab.loads)
    ]
    slabs = design_loadings(slab.replace(loads=loads))
    if len(slabs) > 1 or slab.moves:
        raise InputError(
            "The first-yield criterion takes one load case, with no load that moves. "
            "Use the collapse criterion."
        )
    slab = slabs[0].tied_down()
    faces, method, plain = sizing.faces, sizing.method, sizing.plain
    require_load(slab.all_variable().plan)
    if slab.given_by_moments:
        raise InputError(
            "The first-yield criterion needs stresses in layers, and this slab is given by plastic moments. "
            "Give its bars and materials, or use the collapse criterion."
        )
    require_plain(slab.plan, "The first-yield criterion", "Use the collapse criterion.")
    if any(part.links.ratio for part in slab.plan.parts):
        raise InputError("The first-yield criterion cannot take links. Use the collapse criterion.")
    reduction_limits(slab, faces)
    limits = {
        face: reduction_limits(slab, (face,))
        for face in faces
        if any(any(getattr(part, face).area) for part in slab.plan.parts)
    }
    by_collapse = sizing.steel(described, progress)[1]
    converged = converge(slab, limits, method, method.max_elements // SolidModel.element_cost, progress)
    stresses, mirrors = converged.stresses, fold(slab.plan)[1]
    elements = stresses.solid.mesh.elements
    trials: dict[str, list[FaceTrial]] = {"Ft": [], "Fs": []}

    def record(name: str, face: str, factor: float, stressed: ElasticState) -> float:
        reduction = factor if name == "Fs" else 1.0
        margin = stressed.shear_margin(face, factor) if name == "Fs" else stressed.tension_margin(face)
        trials[name].append(
            FaceTrial(factor, margin, elements, partial(replace, stressed.fields(reduction)), mirrors, face)
        )
        progress(f"{face.capitalize()} {name} = {factor:.4g}: strength over stress {margin:.4g}")
        return margin

    # Each face's stiffness bears on the other's stress, so each is tried with the other at its own answer.
    balanced = balance(slab, stresses, limits, converged.demand.scales, shear=False).scales

    def try_tension(face: str, factor: float) -> float:
        return record("Ft", face, factor, stresses(scaled(slab, balanced | {face: 1 / factor})))

    reduce = midpoint if plain else guided
    tension = {
        face: reduce(partial(try_tension, face), limits=ends).factor or ends[0]
        for face, ends in limits.items()
    }
    by_tension = {face: 1 / factor for face, factor in tension.items()}
    # The shear reduction needs a slab that stands in tension.
    base = {face: max(1.0, scale) for face, scale in by_tension.items()}
    standing = stresses(scaled(slab, base))
    shear = {
        face: reduce(partial(record, "Fs", face, stressed=standing), limits=_SHEAR_LIMITS).factor
        or _SHEAR_LIMITS[0]
        for face in limits
    }
    by_shear = {face: base[face] * standing.shear_scale(face) for face in limits}
    larger = {face: min(max(by_tension[face], by_shear[face]), 1 / limits[face][0]) for face in limits}
    final = balance(slab, stresses, limits, larger, shear=True, only_add=True)
    shares = {}
    for face, scale in final.scales.items():
        wanted = max(scale * (1 + converged.error), _share(by_collapse.bars, described, face))
        shares[face] = min(wanted, 1 / limits[face][0])
    start = scaled(described, shares)
    provided = provide(start, faces, sizing.check_method(described), progress, by_collapse.remedy)
    limited_tension = {face: factor for face, factor in tension.items() if factor < limits[face][1]}
    limited_shear = {face: factor for face, factor in shear.items() if factor < _SHEAR_LIMITS[1]}
    steel = LeastSteel(
        reduction_factor=min(limited_tension.values(), default=None),
        remedy=provided.remedy,
        _least=scaled(described, final.scales),
        _provided=provided.bars,
    )
    progress("The collapse of the designed slab")
    refined = replace(sizing, method=replace(method, mesh_size=None))
    checked = collapse_of(refined.assessment_of(steel.designed, progress), search=search)
    factors = {
        face: FaceFactors(
            limited_tension.get(face),
            limited_shear.get(face),
            final.stressed.largest_tension(face),
            final.stressed.shear_margin(face),
        )
        for face in limits
    }
    return FirstYieldResult(
        slab=slabs[0],
        warnings=(*_overstress(final), *_inaccuracy(converged, method), *provided.assessment.warnings),
        fields=final.stressed.fields().unfolded(mirrors),
        **vars(steel),
        shear_reduction_factor=min(limited_shear.values(), default=None),
        governs="shear" if any(by_shear[face] > by_tension[face] for face in limits) else "tension",
        by_tension=dict.fromkeys(FACES, 1.0) | by_tension,
        by_shear=dict.fromkeys(FACES, 0.0) | by_shear,
        trials=tuple(trials["Ft"]),
        shear_trials=tuple(trials["Fs"]),
        collapse=checked,
        faces=factors,
        core_tension=final.stressed.largest_tension("core"),
        ratio_error=converged.error,
        elements=elements,
        _assessment=provided.assessment,
        _own_face=type(None),
    )


def _share(designed: Slab, given: Slab, face: str) -> float:
    """The least multiple of a face's given steel that is nowhere below the designed steel."""
    shares = [0.0]
    for new, old in zip(designed.plan_of_all_cases.parts, given.plan_of_all_cases.parts, strict=True):
        shares += [a / b for a, b in zip(getattr(new, face).area, getattr(old, face).area, strict=True) if b]
    return max(shares)


def _inaccuracy(converged: Converged, method: Method) -> Iterator[Caution]:
    if converged.error > max(method.accuracy, 0.01) or not converged.resolved:
        way_out = (
            "Choose a smaller mesh size." if method.mesh_size else "Raise --max-elements to refine further."
        )
        yield Caution(
            "accuracy-not-reached",
            f"The first-yield ratios have not been shown to be within {100 * method.accuracy:g} %: their "
            f"error may be {100 * converged.error:.2g} % or more. {way_out}",
        )


def _overstress(final: SteelDemand) -> Iterator[Caution]:
    stressed = final.stressed
    held = [face for face in FACES if face not in final.scales]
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

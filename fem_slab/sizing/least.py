"""The source method's least steel: the larger of what its tension and its shear reduction leave."""

from dataclasses import dataclass, replace

from fem_slab.assess.assessment import as_modelled
from fem_slab.assess.case import edges_that_pull
from fem_slab.assess.every_pattern import enveloped_case
from fem_slab.assess.limits import governing, named, plastic_limits, proven_plate
from fem_slab.assess.requirements import require_analysable
from fem_slab.checks.bar_sets import bar_sets
from fem_slab.checks.ductility import deep_compression
from fem_slab.models.adaptive import Method
from fem_slab.progress import Progress, indented, silent
from fem_slab.sizing.reductions import (
    ShearLimitError,
    margin,
    reduce_shear,
    reduce_tension,
    scaled,
    shear_scales,
)
from fem_slab.sizing.trials import Trials
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES
from fem_slab.structure.stability import require_load, require_stable

_ROUNDS = 4
_RANKING_ACCURACY = 0.05  # enough to tell which combination to start from


@dataclass(frozen=True)
class Least:
    """The steel for one loading, and how it was found. Shares are of each face's given steel."""

    trials: Trials
    tension: float  # Ft
    shear: float | None  # Fs
    by_shear: dict[str, float]
    margin: float = 1.0  # what it must be multiplied by to be proven

    @property
    def needs_steel(self) -> bool:
        """Whether the slab falls without the steel that was reduced."""
        return self.tension < self.trials.limits()[1]

    @property
    def by_tension(self) -> dict[str, float]:
        """The shares that the tension reduction leaves."""
        share = 1 / self.tension if self.needs_steel else 0.0
        return {face: share if face in self.trials.faces else 1.0 for face in FACES}

    @property
    def shares(self) -> dict[str, float]:
        """The larger of each face's two."""
        return self.by_tension | {
            face: max(self.by_tension[face], self.by_shear[face]) for face in self.trials.faces
        }

    @property
    def shares_with_margin(self) -> dict[str, float]:
        """For the faces that are reduced. A trace is left of any that need nothing, to say where bars lie."""
        fullest, emptiest = self.trials.limits()
        shares = self.shares
        return {
            face: min(max(shares[face] * self.margin, 1 / emptiest), 1 / fullest)
            for face in self.trials.faces
        }


def design_loadings(slab: Slab) -> list[Slab]:
    """Those that a design serves. Raises an error for any that no steel could."""
    slabs = loadings(slab, whole=bool(slab.code or slab.moves or len(slab.load_cases) > 1))
    for loaded in slabs:
        require_analysable(loaded)
        with named(loaded, silent):
            require_stable(loaded.plan, as_given=True)
    return slabs


def least_steel_for(
    slab: Slab, faces: tuple[str, ...], method: Method, plain: bool, progress: Progress
) -> Least:
    """That of the loading which needs the most. Another may govern once the steel has changed."""
    modelled = as_modelled(slab, method)
    slabs = design_loadings(modelled)
    if len(slabs) == 1 and not slabs[0].has_placements:
        return _for_one(slabs[0], faces, method, plain, progress)
    roughly = replace(method, accuracy=max(method.accuracy, _RANKING_ACCURACY))
    worst = governing(plastic_limits(slabs, roughly, indented(progress), find=enveloped_case)).slab
    least = _for_one(worst, faces, method, plain, progress)
    done = [worst.combination]
    for _ in range(_ROUNDS):
        slabs = loadings(scaled(modelled, least.shares_with_margin), whole=True)
        cases = plastic_limits(slabs, method, indented(progress), lambda state, _: state.excludes_unity)
        short = [case for case in cases if case.upper < 1 and case.slab.combination not in done]
        if not short:
            break
        combination = governing(short).slab.combination
        assert combination
        done.append(combination)
        other = _for_one(modelled.all_variable().under(combination), faces, method, plain, progress)
        least = max(least, other, key=lambda option: sum(option.shares.values()))
    return least


def _for_one(slab: Slab, faces: tuple[str, ...], method: Method, plain: bool, progress: Progress) -> Least:
    """Each edge that would pull as a whole is let go."""
    if not slab.plan.variable_share:
        slab = slab.all_variable()
    require_load(slab.plan)
    while True:
        with named(slab, silent):
            require_stable(slab.plan, as_given=True)
        least = _reduced(Trials(slab, faces, method, progress), plain)
        pulling = edges_that_pull(slab, least.trials.refinements[least.tension])
        if not pulling:
            break
        slab = slab.letting_go(pulling)
    return replace(least, margin=margin(least.trials, least.tension)) if least.needs_steel else least


def _reduced(trials: Trials, plain: bool) -> Least:
    nothing = dict.fromkeys(FACES, 0.0)
    try:
        tension = reduce_tension(trials, plain)
        _require_ductile_in_shear(trials, tension)
    except ShearLimitError:
        # Links must carry that shear, so the bars are sized for bending alone.
        thin = replace(trials.method, model=proven_plate(trials.slab, thin=True))
        trials = Trials(trials.slab.sliding(), trials.faces, thin, trials.progress)
        return Least(trials, reduce_tension(trials, plain), 1.0, nothing)
    if trials.slab.given_by_moments:
        return Least(trials, tension, None, nothing)
    # The shear reduction needs a slab that stands.
    standing = trials.slab if tension >= 1 else trials.reduced(tension)
    shear = reduce_shear(trials, standing, tension, plain)
    by_shear = shear_scales(standing, shear)
    if tension < 1:
        by_shear |= {face: by_shear[face] / tension for face in trials.faces}
    return Least(trials, tension, shear, by_shear)


def _require_ductile_in_shear(trials: Trials, tension: float) -> None:
    """Bars that are too heavy to yield freely, and are only there for shear, are no answer."""
    in_shear = trials.refinements[tension].last.shear_share > 0.5
    slab = trials.reduced(tension)
    if in_shear and not all(deep_compression(slab, bars).passes for bars in bar_sets(slab.plan_of_all_cases)):
        raise ShearLimitError

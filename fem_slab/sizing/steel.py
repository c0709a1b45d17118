"""From the loads to the steel: the least in bending, and what to provide."""

from dataclasses import dataclass, replace

from fem_slab.assess.assessment import Assessment, as_checked, as_modelled
from fem_slab.assess.case import PlasticLimit
from fem_slab.assess.limits import plastic_limits, proven_plate
from fem_slab.models.adaptive import Method
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import Progress
from fem_slab.sizing.least import Least, least_steel_for
from fem_slab.sizing.provide import Provided, provide, require_yielding
from fem_slab.sizing.reductions import scaled
from fem_slab.sizing.thickness import TooThinError, refuse_with_thickness
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES


@dataclass(frozen=True)
class Sizing:
    """How a design is to be made."""

    method: Method
    faces: tuple[str, ...] = FACES  # those whose steel may change
    plain: bool = False  # whether the bisection halves its bracket, without guidance

    def check_method(self, slab: Slab) -> Method:
        """That by which the steel to provide is checked."""
        if isinstance(self.method.model, PlateModel):
            return replace(self.method, model=proven_plate(slab))
        if as_checked(slab).arches:
            return self.method
        return Method(proven_plate(slab))

    def assessment_of(
        self, least: Slab, progress: Progress, known: tuple[PlasticLimit, ...] = ()
    ) -> Assessment:
        """That of a slab with the least steel. Its bracket holds 1, and need not be narrowed."""
        method = self.check_method(least) if isinstance(self.method.model, PlateModel) else self.method
        whole = not least.plan_of_all_cases.variable_share
        if not known:
            known = plastic_limits(loadings(as_modelled(least, method), whole=whole), method, progress)
        return Assessment(least, method, progress, whole, known)

    def steel(self, slab: Slab, progress: Progress) -> tuple[Least, Provided]:
        """Where nothing passes at the slab's thickness, the error names the least at which something does."""
        try:
            return self.at_its_thickness(slab, progress)
        except TooThinError as error:
            checked = as_checked(slab)  # The other models help only where the check counts arching.
            is_kept = checked.arches or isinstance(self.method.model, PlateModel)
            sizing = self if is_kept else replace(self, method=Method(PlateModel()))
            refuse_with_thickness(checked, error, sizing.at_its_thickness, progress)

    def at_its_thickness(self, slab: Slab, progress: Progress) -> tuple[Least, Provided]:
        """The same with no look at any other thickness."""
        least = least_steel_for(slab, self.faces, self.method, self.plain, progress)
        start = scaled(slab, least.shares_with_margin)
        require_yielding(start)
        trials = least.trials
        is_alike = trials.proportional and not trials.slab.combination and least.needs_steel
        alike = trials.refinements[least.tension] if is_alike else None
        return least, provide(start, self.faces, self.check_method(slab), progress, alike=alike)

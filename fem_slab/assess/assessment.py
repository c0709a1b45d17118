"""All that is known of a slab. Each part is worked out when it is first asked for, and once."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fem_slab.assess.case import PlasticLimit, decided
from fem_slab.assess.elastic import ElasticSlab
from fem_slab.assess.every_pattern import enveloped_case
from fem_slab.assess.in_service import in_service, obstacle_to_service, unjudged_in_service
from fem_slab.assess.limits import governing, named, plastic_limits, proven_plate, searched
from fem_slab.assess.once import once
from fem_slab.assess.punching_first import is_well_before, seems_to_punch_first
from fem_slab.assess.requirements import require_analysable
from fem_slab.assess.shear import Sheared, sheared, worst_at_each_place
from fem_slab.assess.steel import steel_findings
from fem_slab.cautions import Caution
from fem_slab.checks.brittle import Brittle, idle_links
from fem_slab.checks.ductility import ductility_warnings, uncoded_findings
from fem_slab.checks.equilibrium import equilibrium_findings
from fem_slab.checks.finding import Finding, where
from fem_slab.checks.verdict import Verdict, by_use, judge, waived, worst_of_each_place
from fem_slab.codes.gb50010 import GB50010
from fem_slab.errors import InputError, NoAnswerError, SolverError, UnloadedError
from fem_slab.models.adaptive import Method, require_strength_left
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import Progress, silent
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination
from fem_slab.structure.stability import RigidMotionError, require_held

_WORST_IMBALANCE = 1e-3
_WIDEST_ENVELOPE = 5  # times the accuracy, where another limit lies below it. Floors take two or three.


class Failure(NamedTuple):
    """Where the slab is expected to break: the lowest of the plastic limit, one-way shear and punching."""

    load_factor: float
    mode: str  # "bending", "lifting", "shear", "punching" or "beam-shear"
    place: str
    method: str


@dataclass(frozen=True, eq=False)
class Assessment:
    """A slab, and the model that finds its plastic limit. The load factor multiplies the variable loads."""

    slab: Slab
    method: Method
    progress: Progress = silent
    whole: bool = False
    """Whether it multiplies the constant loads too."""
    known: tuple[PlasticLimit, ...] = ()
    """The plastic limits, if they have been found already."""
    elastic_slabs: dict[tuple[str, ...], ElasticSlab] = field(default_factory=dict)
    """Those that have been solved, by the supports that are let go. Every combination shares them."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"progress": silent}

    @property
    def is_proven(self) -> bool:
        """Whether the model is the proven plate. The others estimate their error, and have rigid supports."""
        return isinstance(self.method.model, PlateModel)

    @once
    def cases(self) -> tuple[PlasticLimit, ...]:
        """The plastic limit under each combination."""
        if self._punching_first:
            return self._punching_first.cases
        cases = self.known
        if not cases:
            cases = plastic_limits(self._loadings, self.method, self.progress, find=enveloped_case)
            cases = tuple(decided(self._narrowed(case, cases), self.progress) for case in cases)
        weakest = governing(cases)
        with named(weakest.slab, silent):
            require_strength_left(weakest.refinement)
        if weakest.statics.imbalance > _WORST_IMBALANCE:
            raise SolverError(
                f"The reactions miss the load by {100 * weakest.statics.imbalance:.2g} %, so the result is "
                "withheld. Look for a load that is far smaller than the slab, or for outlines that "
                "almost touch."
            )
        return cases

    def _narrowed(self, case: PlasticLimit, cases: Sequence[PlasticLimit]) -> PlasticLimit:
        """The envelope decides first. A search follows if it leaves the verdict or the answer open."""
        if not case.rests_on_envelope:
            return case
        gap = case.upper / case.assured - 1
        is_open = case.assured < 1 <= case.upper or gap > _WIDEST_ENVELOPE * self.method.accuracy
        if not is_open and gap > self.method.accuracy:
            others = [other.upper for other in cases]
            if not self.slab.given_by_moments:
                others += [finding.load_factor for finding in self._sheared(case).findings]
            is_open = case.assured < min(others)
        if not is_open:
            return case
        (loading,) = (slab for slab in self._loadings if _fullest(slab) == _fullest(case.slab))
        return searched(case, loading, self.method, self.progress)

    @once
    def _punching_first(self) -> "Assessment | None":
        """That by the thin plate, if the floor punches so early that no limit on ductile shear can matter."""
        if self.known or self.method.model != PlateModel() or self.slab.given_by_moments:
            return None
        method = replace(self.method, model=proven_plate(self.slab, thin=True))
        if not any(seems_to_punch_first(slab, method, self.elastic) for slab in self._loadings):
            return None
        thin = replace(self, method=method).if_it_stands()
        if thin is None or thin.failure.mode != "punching":
            return None
        factor = thin.failure.load_factor
        return (
            thin if all(is_well_before(case.slab.plan, factor, case.assured) for case in thin.cases) else None
        )

    @once
    def _loadings(self) -> list[Slab]:
        slabs = loadings(as_modelled(self.slab, self.method), whole=self.whole)
        for slab in slabs:
            require_analysable(slab)
        return slabs

    @property
    def bending_alone(self) -> bool:
        """Whether the plastic limit sets no limit on shear, which the brittle checks then do alone."""
        proof = self.governing.proof
        return bool(proof and not proof.plate.thick)

    @property
    def governing(self) -> PlasticLimit:
        """The combination with the least plastic limit."""
        return governing(self.cases)

    @property
    def lower(self) -> float | None:
        """The plastic limit that is proven under every combination."""
        return min(case.assured for case in self.cases) if self.is_proven else None

    @property
    def envelope(self) -> float | None:
        """The plastic limit that is proven for every pattern and choice of factors, where there are any."""
        proven = [case.envelope if case.slab.has_placements else case.assured for case in self.cases]
        if None in proven or not any(case.envelope for case in self.cases):
            return None
        return min(filter(None, proven))

    @once
    def plate(self) -> "Assessment | None":
        """That by the proven plate, which does not arch. None if it finds that the slab cannot stand."""
        if self.is_proven:
            return self
        self.progress("The proven plate")
        return self._by_the_plate(self.slab.sliding())

    def _by_the_plate(self, slab: Slab) -> "Assessment | None":
        return Assessment(slab, Method(proven_plate(slab)), self.progress, self.whole).if_it_stands()

    def if_it_stands(self) -> "Assessment | None":
        """None if the slab is too weak for any load factor. No strength keeps it from tipping."""
        require_held(self.slab.plan_of_all_cases)
        try:
            _ = self.cases
        except RigidMotionError:
            raise
        except NoAnswerError:
            return None
        return self

    @once
    def counts_arching(self) -> bool:
        """Whether arching was asked for, and its rigid supports add nothing that is not vouched for."""
        if not self.slab.arches:
            return False
        supports = self.slab.plan_of_all_cases.supports
        doubted = [support.name for support in supports if support.is_edge() or not support.restraint.pull]
        pulls = any(case.pulls_on(name) for case in self.cases for name in doubted)
        if pulls and "hold-down" not in self.slab.accept:
            return False
        released = self.plate and any(case.slab.released_supports for case in self.plate.cases)
        if not (released or any(support.as_built for support in supports)):
            return True
        vouched = (*self.slab.accept, "hold-down", "fixed-columns")
        rigid = self._by_the_plate(self.slab.sliding().replace(accept=vouched))
        return bool(self.plate and rigid and self.plate.governing.upper >= (rigid.lower or 0))

    @once
    def shear(self) -> tuple[Sheared, ...]:
        """Each combination at its worst placement for shear. A slab given by moments has none."""
        if self.slab.given_by_moments:
            return ()
        if self.plate and not self.is_proven:
            return self.plate.shear
        if self._punching_first:
            return self._punching_first.shear
        return (*map(self._sheared, self.cases), *self._failures_under_constant_loads())

    @once
    def _known_shear(self) -> list[tuple[PlasticLimit, Sheared]]:
        return []

    def _sheared(self, case: PlasticLimit) -> Sheared:
        """A code's checks go by the combination and the supports alone, and not by the plastic limit."""
        for other, found in self._known_shear:
            if other is case or (self.slab.code and _loading_of(other) == _loading_of(case)):
                return found
        self.progress("Shear and punching")
        self._known_shear.append((case, sheared(case.slab, case.bending_strength, self.elastic)))
        return self._known_shear[-1][1]

    def elastic(self, slab: Slab) -> ElasticSlab:
        """The elastic plate of the slab under one of its combinations, with any vehicles where they stand."""
        if slab.combination and slab.combination.stands:
            return ElasticSlab.of(slab)
        if slab.released_supports not in self.elastic_slabs:
            self.elastic_slabs[slab.released_supports] = ElasticSlab.of(slab)
        return self.elastic_slabs[slab.released_supports]

    def _failures_under_constant_loads(self) -> Iterator[Sheared]:
        """A combination that has nothing to multiply has no plastic limit, and may still fail in shear."""
        if self.on_the_whole_load is self:
            return
        solved = [case.slab.combination.at_its_fullest() for case in self.cases if case.slab.combination]
        for slab in loadings(self.slab):
            combination = slab.combination
            if not combination or not slab.plan.total_load(0):
                continue
            if any(other.factors == combination.factors for other in solved):
                continue
            whole = Assessment(slab, self.method, whole=True).if_it_stands()
            for placement in whole.shear if whole else ():
                failed = [
                    finding for finding in placement.findings if finding.is_judged and not finding.passes
                ]
                if failed:
                    yield replace(placement, findings=tuple(map(_at_once, failed)))

    @property
    def worst_in_shear(self) -> Sheared | None:
        """The placed combination that carries the least in shear or punching."""
        return min(self.shear, key=lambda placement: placement.severity, default=None)

    @once
    def brittle_findings(self) -> tuple[Finding, ...]:
        """Those of shear and punching. The first to break come first."""
        return worst_at_each_place([finding for placement in self.shear for finding in placement.findings])

    @once
    def overturning(self) -> tuple[Finding, ...]:
        """Those of static equilibrium, under a code."""
        slab = self.slab.all_variable() if self.whole else self.slab
        return worst_of_each_place(equilibrium_findings(slab.described)) if slab.code else ()

    @once
    def section_findings(self) -> tuple[Finding, ...]:
        """Those on the amount of steel. A code's go by where the elastic plate is stretched."""
        slab = self.slab
        if slab.rules is None:
            findings = uncoded_findings(slab)
        elif slab.given_by_moments:
            why = "a slab that is given by its moments needs its bars"
            at = slab.plan_of_all_cases.outline.representative_point().coords[0]
            findings = iter([Finding.unjudged("shear", "the slab", at, why)])
        else:
            findings = steel_findings(slab.rules, self.cases, self.shear)
        return waived(slab, worst_of_each_place(findings))

    @once
    def service_findings(self) -> tuple[Finding, ...]:
        """Those on deflection and cracking, under a code."""
        slab = self.slab.described
        if not slab.code:
            return ()
        why = "a slab that is given by its moments needs its bars" if slab.given_by_moments else None
        why = why or obstacle_to_service(slab)
        if why:
            return waived(slab, unjudged_in_service(slab, why))
        try:
            findings = [each for state in in_service(slab, self.progress) for each in state.findings]
        except RigidMotionError:
            findings = unjudged_in_service(slab, "it tips or sinks under its loads")
        except SolverError:
            findings = unjudged_in_service(slab, "its cracks did not settle")
        return waived(slab, worst_of_each_place(findings))

    @once
    def limits(self) -> tuple[Finding, ...]:
        """Every finding that limits the load, under every combination."""
        plastic = [case.finding for case in self.cases]
        if not (self.is_proven or self.counts_arching):
            if self.plate:
                plastic += [case.finding for case in self.plate.cases]
            else:
                plastic = [replace(finding, resistance=0.0, carried=0.0) for finding in plastic]
        return (
            *plastic,
            *self.overturning,
            *(finding for placement in self.shear for finding in placement.findings),
        )

    @property
    def limit(self) -> Finding:
        """The finding that sets the load factor."""
        return min(self.limits, key=lambda finding: finding.carried)

    @property
    def load_factor(self) -> float:
        """What the slab carries."""
        return max(self.limit.carried, 0.0)

    @property
    def failure(self) -> Failure:
        """What is expected to break first."""
        case = self.governing
        first = min(
            (*self.brittle_findings, *self.overturning), key=lambda finding: finding.load_factor, default=None
        )
        if first and first.load_factor < case.upper:
            return Failure(first.load_factor, first.kind, first.place, first.method)
        return Failure(case.upper, case.finding.kind, case.finding.place, "plastic limit")

    @property
    def on_the_whole_load(self) -> "Assessment":
        """That in which the load factor multiplies every load, as a utilisation does."""
        if self.whole or not any(load.constant for load in self.slab.loads):
            return self
        return Assessment(self.slab, self.method, self.progress, whole=True)

    @property
    def judged(self) -> "Assessment":
        """That which the verdict rests on: the proven plate's, unless `accept` vouches for arching."""
        return self if self._is_trusted else self.plate or self

    @property
    def _is_trusted(self) -> bool:
        return self.is_proven or ("arching" in self.slab.accept and self.counts_arching)

    @once
    def findings(self) -> tuple[Finding, ...]:
        """All of them. The most highly used come first."""
        findings = [
            *(case.finding for case in self.cases),
            *self.brittle_findings,
            *self.overturning,
            *self.section_findings,
            *self.service_findings,
        ]
        return tuple(sorted(findings, key=by_use))

    @once
    def verdict(self) -> Verdict:
        """Whether the slab carries its loads."""
        if self.judged is not self:
            return self.judged.verdict
        if not self._is_trusted:
            return Verdict("fails", "The slab fails: the proven plate finds that it cannot stand.")
        doubts = ["the crack theory has it fail in shear"] if self._overrated_shear else []
        return judge(self.slab, self.findings, doubts)

    @once
    def _overrated_shear(self) -> Finding | None:
        """GB 50010's one-way shear lies far above the tests on deep slabs with little steel."""
        if not (isinstance(self.slab.rules, GB50010) and self.worst_in_shear):
            return None
        strength = self.governing.bending_strength
        findings = Brittle.of(self.worst_in_shear.brittle.forces, strength, None).sections.findings()
        failed = [finding for finding in findings if finding.load_factor < 1]
        return min(failed, key=lambda finding: finding.load_factor, default=None)

    @once
    def warnings(self) -> tuple[Caution, ...]:
        """What no default can settle."""
        warnings: list[Caution] = []
        for case in self.cases:
            warnings += [*case.refinement.warnings(), *case.slab.plan.warnings]
        warnings += [*ductility_warnings(self.slab, self._warned_of), *self._reliances()]
        return tuple(dict.fromkeys(warnings))

    @property
    def _warned_of(self) -> tuple[Finding, ...] | None:
        return self.section_findings if self.slab.code else None

    def _reliances(self) -> Iterator[Caution]:
        if motion := self.governing.motion:
            yield Caution("unbroken", f"{motion.words} before it breaks. {motion.way_out}")
        if self.worst_in_shear:
            yield from idle_links(self.worst_in_shear.brittle)
        if finding := self._overrated_shear:
            yield Caution(
                "shear",
                f"{GB50010.name} overrates one-way shear in deep slabs with little steel. With the same "
                f"design strengths, the {finding.method} has the slab fail {where(finding.place)} at a load "
                f"factor of {finding.load_factor:.3g}.",
                finding.load_factor,
            )
        if self.counts_arching:
            without = self.plate.load_factor if self.plate else 0.0
            yield Caution(
                "arching",
                "This result counts arching. Design codes do not allow that strength, and small-deflection "
                f"theory overstates it. Without it the load factor is {without:.4g}.",
                without,
            )
        if self.counts_arching and self.slab.restrained:
            yield Caution(
                "restrained",
                "The clamped edges are held in their plane. Supports are seldom this stiff: do not rely on "
                "it without proving the restraint.",
            )


def _fullest(slab: Slab) -> Combination | None:
    return slab.combination and slab.combination.at_its_fullest()


def _loading_of(case: PlasticLimit) -> object:
    return _fullest(case.slab), case.slab.released_supports


def _at_once(finding: Finding) -> Finding:
    """One that fails whatever the load factor."""
    return replace(finding, carried=0.0, load_factor=0.0 if finding.load_factor < 1 else math.inf)


def as_modelled(slab: Slab, method: Method) -> Slab:
    """MITC7 and the solid have rigid supports alone, and every stretched bar of the solid pulls."""
    if isinstance(method.model, PlateModel):
        return slab
    if method.model.name == "solid" and slab.given_by_bars:
        slab = slab.replace(other_face=True)
    return slab.tied_down()


def as_checked(slab: Slab) -> Slab:
    """The slab that a verdict is about. It arches only if `accept` vouches for that."""
    return slab if "arching" in slab.accept else slab.sliding()


class Opinion(NamedTuple):
    """What a method that gives no safe figure of its own is told by the proven plate."""

    load_factor: float | None  # None if the plate cannot take the slab
    verdict: Verdict
    assessment: Assessment | None = None


def opinion_on(slab: Slab, progress: Progress, *, whole: bool = False) -> Opinion:
    """That on a slab whose edges slide, with the default accuracy."""
    assessment = Assessment(slab.sliding(), Method(proven_plate(slab)), progress, whole)
    try:
        return Opinion(assessment.load_factor, assessment.verdict, assessment)
    except (InputError, UnloadedError) as error:
        return Opinion(None, Verdict("doubtful", f"The slab is not shown to pass. {error}"))
    except NoAnswerError as error:
        return Opinion(0.0, Verdict("fails", f"The slab fails. {error}"))

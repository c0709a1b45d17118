"""A slab in service under one combination: how it cracks, how far it goes down, and the findings on both."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.arrays import Floats
from fem_slab.assess.elastic_mesh import service_mesh
from fem_slab.assess.once import once
from fem_slab.assess.placement import PlacementSearch
from fem_slab.assess.service_loads import ServiceLoads, service_loadings
from fem_slab.checks.cracks import Cracks, SlabCracks, beam_cracks, crack_findings
from fem_slab.checks.deflection import Deflections
from fem_slab.checks.finding import Finding
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.cracked.beam_law import BeamLaw
from fem_slab.models.cracked.plate import CrackedPlate, Deflected, Laws, Material, Moments
from fem_slab.models.cracked.response import Reader, Varying
from fem_slab.models.cracked.slab_law import SlabLaw
from fem_slab.models.elastic.thick import MeshLoads
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.models.statics import statics
from fem_slab.progress import Progress
from fem_slab.section.cracked import Layered
from fem_slab.slab.service import Service
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan, Support
from fem_slab.structure.placements import bays
from fem_slab.structure.stability import require_held, require_stable

_LEAST_PULL = 2e-3  # of the whole load
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


class Split(NamedTuple):
    """What a deflection is made of, in m."""

    load: float  # that of the uncracked slab under a short load
    cracking: float
    creep: float  # with the loss of tension stiffening, or all that a code's multiplier adds
    shrinkage: float


class _Responses(NamedTuple):
    deflection: Varying
    slab: Varying
    beams: Varying


@dataclass(frozen=True, eq=False)
class InService:
    """The characteristic load cracks the slab for good, and the lasting load then stays on it."""

    slab: Slab
    loads: ServiceLoads
    plate: CrackedPlate

    @classmethod
    def of(cls, slab: Slab) -> "InService":
        """For one of `service_loadings`. A support that would pull as a whole is let go."""
        assert slab.concrete
        loads = ServiceLoads.of(slab)
        plan = replace(slab.plan.as_elastic(), loads=loads.loads, given_mesh=None, punching_zones=())
        require_held(plan)
        mesh = service_mesh(plan)
        while True:
            require_stable(replace(mesh.plan, loads=slab.plan.loads), as_given=True)
            plate = CrackedPlate(mesh, MeshLoads.of(mesh, len(loads.shares)), slab.concrete.poisson)
            state = cls(slab, loads, plate)
            if not (pulling := state._pulling()):
                return state
            mesh = replace(mesh, plan=mesh.plan.compression_only(pulling))

    @property
    def plan(self) -> Plan:
        """The slab on its supports as they were analysed."""
        return self.plate.mesh.plan

    def _pulling(self) -> list[str]:
        slab = self.slab
        untied = {each.name for each in slab.plan.supports if each.as_built and not each.restraint.pull}
        if "hold-down" not in slab.accept:
            untied |= {each.name for each in slab.plan.supports if each.is_edge()}
        held = [each.name for each in self.plan.supports if each.name in untied and each.restraint.pull]
        if not held:
            return []
        space = self.plate.space
        nodes = np.flatnonzero(supported_nodes(space, Support.bears))
        forces = self._uncracked.reactions[nodes, 0]
        reactions = statics(replace(self.plan, loads=()), space.nodes[nodes], forces, (), 1.0).reactions
        return [name for name in held if reactions[name] < -_LEAST_PULL * slab.plan.total_load()]

    @once
    def _uncracked(self) -> Deflected:
        """Under the characteristic load, and then the cases of the lasting load."""
        weights = np.column_stack([self.loads.characteristic, self.loads.cases(self.loads.lasting)])
        return self.plate.respond(self._short.uncracked, weights, np.zeros(weights.shape[1]))

    @property
    def uncracked_deflection(self) -> float:
        """The largest under a short load, which tells the worst stand of a vehicle."""
        return float(self._uncracked.deflection[:, 0].max())

    @once
    def notional_sizes(self) -> Floats:
        """(parts,): twice the volume over the surface that dries, which is both faces and the free edges."""
        plan = self.plan
        free = plan.outline.boundary.difference(plan.held_along(Support.is_edge).buffer(plan.tolerance))
        thickness = np.array([part.thickness for part in plan.parts])
        return np.asarray(thickness / (1 + thickness * free.length / (2 * plan.outline.area)))

    def _material(self, lasting: bool) -> Material:
        rules = self.slab.service_rules
        mesh = self.plate.mesh
        creep, shrinkage = lasting * np.array(
            [[rule(size) for size in self.notional_sizes] for rule in (rules.creep, rules.shrinkage)]
        )
        moduli = rules.modulus / (1 + creep)
        sections = Layered.of(mesh.plan.parts, moduli, shrinkage, rules.steel_modulus)
        cracks = self.slab.given_by_bars
        main = int(np.argmax([part.region.area for part in mesh.plan.parts]))
        stretch = shapely.STRtree(bays(mesh.plan)).nearest(shapely.points(mesh.centres))
        slab = SlabLaw(
            sections, np.repeat(mesh.part, 6), np.repeat(stretch, 6), rules, self.plate.poisson, cracks
        )
        run = np.repeat(self.plate.members.run, 2)
        return Material(slab, BeamLaw(mesh.plan.beams, run, rules, moduli[main], shrinkage[main], cracks))

    @once
    def _short(self) -> Material:
        return self._material(lasting=False)

    @once
    def _long(self) -> Material:
        return self._material(lasting=True)

    def _respond(self, laws: Laws, *weights: Floats, shrinks: float = 0.0) -> list[_Responses]:
        """For each of some weights on the sets of loads, with its options."""
        cases = np.hstack([self.loads.cases(each) for each in weights])
        found = self.plate.respond(laws, cases, np.full(cases.shape[1], shrinks))
        pieces = (np.split(values, len(weights), axis=-1) for values in found[:3])
        return [_Responses(*map(Varying.of, own)) for own in zip(*pieces, strict=True)]

    @once
    def _cracking(self) -> Moments:
        """The moments that crack each point. It takes its own worst options, on the stiffness under all."""
        rules = self.slab.service_rules
        weights = self.loads.lasting if rules.cracks_under_lasting_load else self.loads.characteristic
        moments, laws = self.plate.settle(self._long, weights, rules.beta)
        if not len(self.loads.options):
            return moments
        (found,) = self._respond(laws, weights)
        slab = Varying(moments.slab, found.slab.options).most_along(moments.slab * [1, 1, 2])
        return Moments(slab, Varying(moments.beams, found.beams.options).most_along(moments.beams))

    @once
    def laws(self) -> Laws:
        """Those of the cracked slab in the long term, before any multiplier."""
        return self._long.at(self._cracking, self.slab.service_rules.beta)

    @once
    def _in_the_end(self) -> list[_Responses]:
        """Under the lasting load and under the characteristic one, with the shrinkage."""
        return self._respond(self.laws.lasting(), self.loads.lasting, self.loads.characteristic, shrinks=1.0)

    @once
    def _unshrunk(self) -> list[_Responses]:
        """Under the lasting load and the permanent one, with creep alone."""
        return self._respond(self.laws.lasting(), self.loads.lasting, self.loads.permanent)

    @once
    def _at_first(self) -> list[_Responses]:
        """Under a short load: the lasting one, the characteristic one and the permanent one."""
        loaded, unshrunk = self._in_the_end[0], self._unshrunk[0]
        moments = Moments(
            self._cracking.slab - loaded.slab.full + unshrunk.slab.full,
            self._cracking.beams - loaded.beams.full + unshrunk.beams.full,
        )
        laws = self._short.at(moments, self.slab.service_rules.first_beta)
        return self._respond(laws, self.loads.lasting, self.loads.characteristic, self.loads.permanent)

    @property
    def long_term(self) -> Varying:
        """The deflection of each node under the lasting load, in the end."""
        return self._in_the_end[0].deflection

    @property
    def initial(self) -> Varying:
        """The same when that load is first put on."""
        return self._at_first[0].deflection

    @once
    def split(self) -> Split:
        """That of the largest long-term deflection, under its own pattern."""
        node = self.long_term.most.argmax()
        taken = self.long_term.options[node] >= 0
        uncracked = Varying.of(self._uncracked.deflection[:, 1:])
        stages = [uncracked, self.initial, self._unshrunk[0].deflection, self.long_term]
        return Split(*np.diff([0, *(stage.taking(taken)[node] for stage in stages)]).tolist())

    @once
    def reader(self) -> Reader:
        """Reads the fields anywhere."""
        space = self.plate.space
        return Reader(self.plate.mesh, space.nodes, space.deflection_basis.element_dofs.T)

    @once
    def deflections(self) -> Deflections:
        """In all, after finishes, and under the imposed load. The finishes follow the permanent load."""
        rules = self.slab.service_rules
        by_kind = {"total": self.long_term}
        if rules.adds_passing_load:
            lasting, characteristic, permanent = (each.deflection for each in self._at_first)
            by_kind["imposed"] = characteristic.plus(permanent, -1)
            by_kind["finishes"] = self.long_term.plus(lasting, -1).plus(by_kind["imposed"])
        else:
            before = self._unshrunk[1]
            laws = self._short.at(Moments(before.slab.full, before.beams.full), rules.first_beta)
            by_kind["finishes"] = self.long_term.plus(
                self._respond(laws, self.loads.permanent)[0].deflection, -1
            )
        return Deflections(self.reader, by_kind)

    @once
    def slab_cracks(self) -> list[Cracks]:
        """Those of the bottom and of the top."""
        lasting, characteristic = (each.slab for each in self._in_the_end)
        rules = self.slab.service_rules
        cracks = SlabCracks(self.reader, self._short.slab.sections, rules, characteristic, lasting)
        return [cracks.of_face(face) for face in range(2)]

    @once
    def cracks(self) -> list[tuple[str, int, Cracks]]:
        """The slab's and each beam's, with its name and the face."""
        if not self.slab.given_by_bars:
            return []
        found = [("the slab", face, cracks) for face, cracks in enumerate(self.slab_cracks)]
        members = self.plate.members
        start, end = self.plate.mesh.grid.p.T[members.vertices.T]
        points = (start[:, None] + _GAUSS[:, None] * (end - start)[:, None]).reshape(-1, 2)
        names = np.repeat(np.array([run.name for run in self.plan.beams])[members.run], 2)
        lasting, characteristic = (each.beams for each in self._in_the_end)
        for face in range(2 * bool(len(points))):
            cracks = beam_cracks(self._short.beams, points, face, characteristic, lasting)
            found += [
                (name, face, Cracks(*(each[names == name] for each in cracks)))
                for name in dict.fromkeys(names.tolist())
            ]
        return found

    @once
    def findings(self) -> tuple[Finding, ...]:
        """Those on deflection, on cracks and on the bars' stress."""
        slab = self.slab
        rules = slab.service_rules
        service = slab.service or Service()
        name = self.loads.name if slab.code or len(slab.described.load_cases) > 1 else None
        findings = list(self.deflections.findings(rules, service, name))
        for owner, face, cracks in self.cracks:
            own = crack_findings(self.plan, owner, face, cracks, rules, service.crack_limit)
            findings += [replace(finding, combination=name) for finding in own]
        if not slab.given_by_bars:
            # The uncracked slab can only show that a limit is passed.
            findings = [finding for finding in findings if not finding.passes]
            findings += unjudged_in_service(slab, "a slab that is given by its moments needs its bars")
        return tuple(findings)


def unjudged_in_service(slab: Slab, why: str) -> list[Finding]:
    """The rows of a slab that cannot be followed in service."""
    at = slab.plan_of_all_cases.outline.representative_point().coords[0]
    return [Finding.unjudged(kind, "the slab", at, why) for kind in ("deflection", "cracking")]


def obstacle_to_service(slab: Slab) -> str | None:
    """Why a slab cannot be followed in service, if it cannot."""
    if not (slab.concrete and all(part.thickness for part in slab.plan_of_all_cases.parts)):
        return "it needs the slab's thickness and its concrete"
    if slab.ribs or slab.stiffness:
        return f"it takes a solid slab, and cannot take [{'ribs' if slab.ribs else 'stiffness'}]"
    return None


def in_service(slab: Slab, progress: Progress) -> Iterator[InService]:
    """Under each combination, with any vehicles where they make the uncracked slab deflect most."""
    if why := obstacle_to_service(slab):
        raise InputError(f"The slab cannot be analysed in service: {why}.")
    for loading in service_loadings(slab):
        assert loading.combination
        progress(f"Cracks and deflection {loading.combination.name}")
        if loading.combination.stands:
            search = PlacementSearch(_stiffness_under, _stiffness_under, starting_size(loading.plan, 8))
            loading = search.worst(loading)
        if loading.plan.loads:
            yield InService.of(loading)


def _stiffness_under(slab: Slab) -> float:
    """The least is the worst."""
    try:
        return -InService.of(slab).uncracked_deflection if slab.plan.loads else np.inf
    except NoAnswerError:
        return -np.inf

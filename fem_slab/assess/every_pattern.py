"""The proof that a combination is carried under every pattern, and with every choice of its factors."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely

from fem_slab.assess.case import PlasticLimit, pulling_edges, solved
from fem_slab.assess.worst_bending import worst_case
from fem_slab.errors import InputError, UnloadedError
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.models.adaptive import Enough, Method
from fem_slab.models.plate.envelope import Envelope, proven_envelope
from fem_slab.models.plate.model import PlateModel
from fem_slab.models.statics import shares_of_supports
from fem_slab.progress import Progress
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination, PlacedLoad, shapes
from fem_slab.structure.placements import bays, pieces_of_bays, placed_loads

_WORTH_LEAVING = 1e-3  # of the options' work: a load that relieves the slab by less stays on it


class Options:
    """The loads of a combination that come and go: each of its choices, and then each cell of a pattern."""

    def __init__(self, slab: Slab) -> None:
        assert slab.combination
        self._fullest = fullest = slab.combination.at_its_fullest()
        plan = slab.unfactored
        lowest = fullest.choosing([False] * len(fullest.choices))

        def factored(name: str, factor: float) -> Iterator[PlacedLoad]:
            for load in placed_loads(plan, fullest, name) if factor else ():
                yield replace(load, intensity=factor * load.intensity, case=None)

        least = [load for name, factor in lowest.factors.items() for load in factored(name, factor)]
        self.fixed = [load for load in least if not load.patterned]
        self.halves = [
            [load for name in high for load in factored(name, (high[name] - low[name]) / 2)]
            for high, low in fullest.choices
        ]
        """Half of what each option adds."""
        patterned = [load for load in least if load.patterned]
        self.cells = np.array([])
        if patterned:
            self.cells = pieces_of_bays(plan) if slab.loads_any_part else bays(plan)
        for cell in self.cells:
            areas = [shapes.areas(load.geometry.intersection(cell)) for load in patterned]
            self.halves.append(
                [
                    replace(load, geometry=area, intensity=load.intensity / 2)
                    for load, area in zip(patterned, areas, strict=True)
                    if area.area > plan.tolerance * area.length
                ]
            )

    @property
    def starts_from_nothing(self) -> bool:
        """Whether a proof at one load factor holds for all below it.

        If constant loads come and go, their worst placement must also be carried with no other load.
        """
        constant_options = any(load.constant for loads in self.halves for load in loads)
        return not constant_options or all(load.constant for load in self.fixed)

    def placed(self, works: np.ndarray) -> Combination:
        """That which takes the options that do work on a mechanism."""
        taken = works >= -_WORTH_LEAVING * np.abs(works).sum()
        chosen, loaded = np.split(taken, [len(self._fullest.choices)])
        pattern = None
        if not loaded.all():
            pattern = (
                shapes.without_hairs(shapely.union_all(self.cells[loaded]))
                if loaded.any()
                else shapely.Polygon()
            )
        return replace(self._fullest.choosing(chosen.tolist()), pattern=pattern)


def enveloped_case(slab: Slab, method: Method, progress: Progress, enough: Enough) -> PlasticLimit:
    """The envelope's lower bound, with the placement that it points to. Without one, that of the search.

    A single bay has so few placements that the search tries them in no time, and it is the closer of the two.
    """
    has_options = slab.has_placements and slab.combination and not slab.combination.stands
    if has_options and isinstance(method.model, PlateModel) and not method.mesh_size:
        # A mesh that follows every cell may be too large, and a placement's loads may do no work.
        with suppress(InputError, UnloadedError):
            if proven := proven_for_all(slab, method, progress):
                lower, combination = proven
                case = solved(slab.under(combination), method, progress, None, enough)
                has_pattern = len(Options(slab).cells) > 1
                if not has_pattern:
                    case = worst_case(slab, method, progress, enough, known=case)
                if lower <= case.upper:  # It does not if that placement has let go of an edge.
                    return replace(case, envelope=lower, rests_on_envelope=has_pattern)
    return worst_case(slab, method, progress, enough)


def proven_for_all(slab: Slab, method: Method, progress: Progress) -> tuple[float, Combination] | None:
    """The envelope's load factor and its placement. Each edge that any could pull on as a whole is let go."""
    assert isinstance(method.model, PlateModel)
    options = Options(slab)
    if not options.starts_from_nothing:
        return None
    # A swing is an option's constant loads, or its variable ones. Its number stands in for a load case.
    swinging = [
        replace(load, case=str(2 * number + load.constant))
        for number, loads in enumerate(options.halves)
        for load in loads
    ]
    numbers = sorted({int(load.case or 0) for load in swinging})
    while numbers:
        symmetry = Symmetry.of(replace(slab.plan, loads=(*options.fixed, *swinging)), ())
        swings = [[load for load in symmetry.whole.loads if load.case == str(number)] for number in numbers]
        mesh = method.model.first_mesh(symmetry, None, method.accuracy, method.max_elements)
        plate = method.model.plate(mesh)
        envelope = proven_envelope(
            plate, swings, max(method.accuracy, Method.accuracy), method.max_elements, progress
        )
        if envelope is None:
            return None
        pulling = _could_pull(slab, envelope)
        if not pulling:
            factors = [1.0 if number % 2 else envelope.lower for number in numbers]
            works = np.bincount(np.array(numbers) // 2, factors * envelope.works, len(options.halves))
            return envelope.lower, options.placed(works)
        slab = slab.letting_go(pulling)
    return None


def _could_pull(slab: Slab, envelope: Envelope) -> list[str]:
    plan = envelope.mean.plate.mesh.plan
    if not any(support.is_edge() and support.restraint.pull for support in plan.supports):
        return []
    points, forces = envelope.on_supports()
    reactions = {name: forces @ share for name, share in shares_of_supports(plan, points).items()}

    def least(names: list[str]) -> float:
        mean, *swings = np.sum([reactions[name] for name in names], axis=0)
        return float(mean - np.abs(swings).sum()) / plan.total_load(envelope.lower)

    return pulling_edges(slab, least)

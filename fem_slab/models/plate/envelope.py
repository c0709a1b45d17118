"""A lower bound that holds however some loads come and go, refined and checked."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.models.criterion import Criterion, congruence
from fem_slab.models.plate.bracket import FIRST_FACTOR, TOLERANCE, Bracket
from fem_slab.models.plate.check import Swing, envelope_residuals
from fem_slab.models.plate.moment_fields import moment_fields
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.reactions import Reactions
from fem_slab.models.plate.refinement import refine
from fem_slab.models.plate.sides import Sides
from fem_slab.models.plate.swings import Swinging
from fem_slab.progress import Progress, SoFar
from fem_slab.structure import PlacedLoad

_PRECISION = 2e-3
_SHARE_TO_CUT = 0.8
_MOST_MESHES = 6
_MOST_FORCES = 600_000  # the elements times the swings, which then take about 0.5 GB


@dataclass(frozen=True, eq=False)
class Envelope:
    """Forces that carry the mean load at a load factor, and those of each swing about it."""

    mean: Bracket  # with no upper bound
    swings: list[Swing]
    works: Floats  # (swings,): what each does on the mechanism in which the mean's forces give out

    @property
    def lower(self) -> float:
        """The load factor that is carried with any mixture of the swings."""
        return self.mean.lower

    def on_supports(self) -> tuple[Floats, Floats]:
        """The (points, 2) on the supports, and their (1 + swings, points) forces. The mean's come first."""
        sides = Sides(self.mean.plate.mesh, self.mean.plate.criterion)
        points, mean = Reactions.of(sides, self.mean).on_supports()
        swings = [Reactions.of(sides, swing.forces, swing.loads).on_supports()[1] for swing in self.swings]
        return points, np.array([mean, *swings])


class _Inscribed(Criterion):
    """Nielsen's criterion, shrunk about its centre until it lies inside the flattened one."""

    @cached_property
    def maps(self) -> Floats:
        return np.asarray(congruence(self.frame)[:, None] * self.inscribed[:, None, None, None])


def proven_envelope(
    plate: Plate, swings: Sequence[Sequence[PlacedLoad]], accuracy: float, limit: int, progress: Progress
) -> Envelope | None:
    """The best that passes the independent check, on meshes of up to `limit` elements.

    The plate's plan has the mean loads. Each swing's loads are all constant or all variable.
    """
    found: list[Envelope] = []
    with suppress(SolverError, NoAnswerError):
        for envelope in _refined(plate, swings, accuracy, min(limit, _MOST_FORCES // len(swings))):
            progress(
                SoFar(
                    f"plastic limit of at least {envelope.lower:.4g} with any pattern, and no upper bound yet"
                )
            )
            found = [envelope, *found[:1]]
    for envelope in sorted(found, key=lambda envelope: -envelope.lower):
        if max(envelope_residuals(envelope.mean, envelope.swings).values()) <= TOLERANCE:
            return envelope
    return None


def _refined(
    plate: Plate, swings: Sequence[Sequence[PlacedLoad]], accuracy: float, limit: int
) -> Iterator[Envelope]:
    """Mesh by mesh, until one gains less than half the accuracy."""
    factor = FIRST_FACTOR
    before = 0.0
    for _ in range(_MOST_MESHES):
        envelope = _on_one_mesh(plate, swings, factor)
        if envelope is None:
            return
        yield envelope
        if envelope.lower < before * (1 + accuracy / 2):
            return
        before = envelope.lower
        finer = refine([envelope.mean], _SHARE_TO_CUT)
        if not plate.mesh.elements < finer.elements <= limit:
            return
        plate = replace(plate, mesh=finer)
        factor = max(factor, 4 * envelope.lower)


def _on_one_mesh(plate: Plate, swings: Sequence[Sequence[PlacedLoad]], factor: float) -> Envelope | None:
    keys = {name: getattr(plate.criterion, name) for name in Criterion.__dataclass_fields__}
    fields = moment_fields(replace(plate, criterion=_Inscribed(**keys)), factor, fans=False)
    loads = fields.equations.work_of(swings)
    constant = np.array([swing[0].constant for swing in swings])
    enveloped = Swinging(fields.problem, loads, constant).solve(_PRECISION)
    if enveloped is None:
        return None
    solution = enveloped.mean
    dual = fields.dual_mechanism(plate, solution)
    forces = fields.read(solution)
    mean = Bracket(plate, np.inf, dual.mechanism, solution.load_factor, dual_mechanism=dual, **forces)
    own = [
        Swing(swing, replace(mean, **fields.read(replace(solution, forces=tuple(forces_of_swing)))))
        for swing, *forces_of_swing in zip(swings, *enveloped.swings, strict=True)
    ]
    return Envelope(mean, own, loads @ solution.mechanism)

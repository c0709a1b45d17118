"""What the beams do at collapse: the lower bound's moments, and the upper bound's hinges."""

from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bracket import Bracket
from fem_slab.structure import BeamHinge

_LEAST_TURN = 0.05  # of the largest deflection over the beam's length
_FAINT = 0.01  # of that, in a stretch between two hinges


@dataclass(frozen=True)
class BeamAction:
    """A beam's largest moments at collapse beside its strengths, all in N·m and none negative."""

    name: str
    sagging: float
    hogging: float
    sagging_strength: float
    hogging_strength: float
    hinges: tuple[BeamHinge, ...]


def beam_actions(proof: Bracket, origin: Floats) -> tuple[BeamAction, ...]:
    """For every beam, from a bracket on the whole slab that was moved from this `origin`."""
    beams, runs = proof.plate.beams, proof.plate.mesh.plan.beams
    if not runs:
        return ()
    along = np.linspace([1, 0, 0], [0, 1, 0], 9)
    moments = proof.given["beam"] @ bernstein.values(3, along)[:, :4].T
    turned = proof.mechanism.beam_rotations(proof.plate) / np.abs(proof.mechanism.deflection).max()
    start, end = proof.plate.mesh.grid.p.T[beams.vertices.T] + origin
    places, actions = np.linspace(start, end, 5, axis=1), []
    for name in dict.fromkeys(run.name for run in runs):
        own = [index for index, run in enumerate(runs) if run.name == name]
        hinges = []
        for index in own:
            members = beams.run == index
            hinges += _hinges(places[members], turned[members], runs[index].direction)
        values, run = moments[np.isin(beams.run, own)], runs[own[0]]
        largest = float(values.max(initial=0)), float(abs(values.min(initial=0)))
        actions.append(BeamAction(name, *largest, run.sagging, run.hogging, tuple(hinges)))
    return tuple(actions)


def _hinges(places: Floats, turned: Floats, direction: Floats) -> list[BeamHinge]:
    """Each stretch of one run that turns one way, from (members, 5) control values."""
    if not turned.size:
        return []
    distance = places.reshape(-1, 2) @ direction
    order = np.argsort(distance)
    places = places.reshape(-1, 2)[order]
    turned = turned.ravel()[order]
    least = _LEAST_TURN / np.ptp(distance)
    places, turned = (each[np.abs(turned) > _FAINT * least] for each in (places, turned))
    stretches = np.split(np.arange(len(turned)), np.flatnonzero(np.diff(np.sign(turned))) + 1)
    hinges = []
    for stretch in stretches:
        total = float(turned[stretch].sum())
        if abs(total) > least:
            at = turned[stretch] @ places[stretch] / total
            hinges.append(BeamHinge(tuple(at.tolist()), "sagging" if total > 0 else "hogging", abs(total)))
    return hinges

"""The Newton equations of one interior-point iteration, with the blocks' unknowns eliminated."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats
from fem_slab.solvers.equilibrium import Equilibrium
from fem_slab.solvers.sparse import factorise

_REFINEMENTS = 20


def dot(a: Floats, b: Floats) -> float:
    """a·b without BLAS, whose threads would make the last digits depend on the machine."""
    return float(np.einsum("i,i", a, b))


@dataclass(frozen=True)
class Direction:
    """A change of the unknowns, the mechanism and the load factor."""

    x: Floats
    u: Floats
    factor: float

    def plus(self, other: "Direction") -> "Direction":
        """The two changes together."""
        return Direction(self.x + other.x, self.u + other.u, self.factor + other.factor)


class Newton:
    """Solves  H·dx − Aᵀ·du = pull,  A·dx − dλ·load = residual,  load·du = travel  with one factorisation."""

    def __init__(self, system: Equilibrium, shift: float, fallback: bool) -> None:
        self._system = system
        # Redundant equations, and dofs that no strength touches, would make the matrix singular.
        if fallback:
            matrix = system.elements.matrix(system.tangents(), system.size)
            self.diagonal = matrix.diagonal()
            added = np.where(self.diagonal > 0, shift * self.diagonal, 1.0)
            solve = factorise(matrix + sparse.diags_array(added))
        else:
            self.diagonal, solve = system.cholesky.factorise(system.tangents(), shift), system.cholesky.solve
        touched = self.diagonal > 0
        self._solve = solve
        if not touched.all():
            soft = np.where(touched, 1.0, 1e12 / (self.diagonal[touched].min() if touched.any() else 1.0))
            self._solve = lambda forces: soft * solve(forces)
        self.deflection = self._solve(system.load)
        self._flexibility = dot(system.load, self.deflection)

    def direction(self, pull: Floats, residual: Floats, travel: float = 0.0) -> Direction:
        """The solution for these right-hand sides."""
        system = self._system
        free = self._respond(pull)
        u, factor = self._displace(residual - system.force(free), travel)
        return Direction(free + self._respond(system.work(u)), u, factor)

    def corrected(self, direction: Direction, pull: Floats, residual: Floats) -> Direction:
        """The direction for some more pull. What it left of the residual is solved for once more."""
        system, x = self._system, direction.x + self._respond(pull)
        u, factor = self._displace(residual + direction.factor * system.load - system.force(x), 0.0)
        return Direction(x + self._respond(system.work(u)), direction.u + u, direction.factor + factor)

    def refined(self, direction: Direction, residual: Floats, excess: Callable[[Floats], float]) -> Direction:
        """The direction, improved by conjugate gradients until the forces it leaves have an `excess` of 1.

        On a graded mesh the assembled matrix loses its few softest modes to rounding, and plain iterative
        refinement crawls. Applied as A, H⁻¹ and Aᵀ in turn it keeps them, and each takes about one step.
        """
        system, best = self._system, direction
        left = residual + direction.factor * system.load - system.force(direction.x)
        least, search, previous = excess(left), np.zeros(system.size), 1.0
        for _ in range(_REFINEMENTS):
            if not least > 1:
                break
            u, factor = self._displace(left, 0.0)
            left = left + factor * system.load
            product = dot(left, u)
            if not product:
                return direction.plus(Direction(0 * direction.x, u, factor))
            search, previous = u + product / previous * search, product
            work = system.work(search)
            x = self._respond(work)
            length = np.divide(product, dot(work, x))
            direction = direction.plus(Direction(length * x, length * search, factor))
            left -= length * system.force(x)
            if (now := excess(left)) < least:
                best, least = direction, now
        return best

    def _displace(self, forces: Floats, travel: float) -> tuple[Floats, float]:
        """du under some forces, and the change of load factor that makes load·du = travel."""
        u = self._solve(forces)
        factor = np.divide(travel - dot(self._system.load, u), self._flexibility)
        return u + factor * self.deflection, factor

    def _respond(self, work: Floats) -> Floats:
        """H⁻¹·work."""
        out = np.empty_like(work)
        for family, part, result in self._system.by_family(work, out):
            family.respond(part, result)
        return out

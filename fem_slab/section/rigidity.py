"""The elastic stiffness of an uncracked slab."""

import math
from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import BadValueError, InputError
from fem_slab.slab.materials import Concrete
from fem_slab.slab.slab import Slab
from fem_slab.structure.plan import Part


@dataclass(frozen=True)
class Rigidity:
    """An orthotropic plate, in N·m: mx = Dx·κx + D1·κy, my = D1·κx + Dy·κy and mxy = (H − D1)·κxy."""

    Dx: float
    Dy: float
    D1: float
    H: float

    @classmethod
    def of_huber(cls, dx: float, dy: float, poisson: float) -> "Rigidity":
        """Huber's plate: H = √(Dx·Dy) and D1 = ν·H. It is an isotropic one, stretched."""
        mean = math.sqrt(dx * dy)
        return cls(dx, dy, poisson * mean, mean)

    @property
    def stretch(self) -> float:
        """r = (Dx/Dy)^¼. With y multiplied by it, the plate is as stiff one way as the other."""
        return float((self.Dx / self.Dy) ** 0.25)

    @property
    def poisson(self) -> float:
        """D1/√(Dx·Dy), which is Poisson's ratio in Huber's plate."""
        return self.D1 / math.sqrt(self.Dx * self.Dy)

    @property
    def matrix(self) -> Floats:
        """(3, 3): mx, my and mxy from κx, κy and 2κxy."""
        return np.array([[self.Dx, self.D1, 0], [self.D1, self.Dy, 0], [0, 0, (self.H - self.D1) / 2]])


def rigidity(slab: Slab, part: Part) -> Rigidity:
    """The slab's `stiffness`, or else that of the whole concrete section without its bars.

    A zone of another thickness scales a given stiffness with the cube of that thickness.
    """
    given, concrete = slab.stiffness, slab.concrete
    poisson = concrete.poisson if concrete else Concrete.model_fields["poisson"].default
    if given is None:
        if concrete is None or part.thickness is None:
            raise InputError(
                "The slab has no stiffness to analyse. Give its thickness and [concrete], "
                "or Dx and Dy in [stiffness]."
            )
        solid = _solid(concrete.modulus, poisson, part.thickness)
        return Rigidity.of_huber(solid, solid, poisson)
    poisson = poisson if given.poisson is None else given.poisson
    if given.depth is None:
        assert given.Dx and given.Dy
        dx, dy = given.Dx, given.Dy
    elif concrete is None:
        raise BadValueError("stiffness.depth", None, "needs [concrete] for its modulus; or give Dx and Dy")
    elif slab.thickness and max(given.depth) > slab.thickness * (1 + 1e-9):
        reason = f"is more than the slab's thickness of {1e3 * slab.thickness:g} mm"
        raise BadValueError("stiffness.depth", f"{1e3 * max(given.depth):g} mm", reason)
    else:
        dx, dy = (_solid(concrete.modulus, poisson, depth) for depth in given.depth)
    if part.thickness and not slab.thickness:
        raise BadValueError("thickness", None, "is needed to scale [stiffness] to the zones' thicknesses")
    scale = (part.thickness / slab.thickness) ** 3 if part.thickness and slab.thickness else 1.0
    return Rigidity.of_huber(scale * dx, scale * dy, poisson)


def _solid(modulus: float, poisson: float, depth: float) -> float:
    return modulus * depth**3 / (12 * (1 - poisson**2))

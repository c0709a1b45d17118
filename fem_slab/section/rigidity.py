"""The elastic stiffness of an uncracked slab."""

import math
from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats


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

"""Lévy's series for an orthotropic rectangle under uniform load, with two opposite edges simple.

Equation numbers are those of Huang, Li, Zeng and Zhu (2017). Their hyperbolic functions overflow in the
higher terms, so each term is written with exponentials that die away from the two other edges.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.structure import Restraint

_TERMS = 200  # on a square. Moments converge as the inverse square of this
_MOST_TERMS = 5000


class Coefficients(NamedTuple):
    """Dimensionless values for ν = 0, referred to the shorter span l of the equivalent isotropic plate.

    With x the shorter: w = af·q·lx⁴/Dx, Mx = mx·q·lx² and My = my·q·(lx/r)² (eqs 25, 28, 31 and 36).
    With y the shorter: w = af·q·ly⁴/Dy, Mx = mx·q·(r·ly)² and My = my·q·ly².
    """

    af: float
    mx: float
    my: float
    edge: float
    """The moment across the middle of a clamped edge, and 0 without one."""


def has_series(edges: Mapping[str, Restraint]) -> bool:
    """Whether two opposite edges are simple, and the others simple or clamped."""
    pairs = (("west", "east"), ("south", "north"))
    return all(edge.bears for edge in edges.values()) and any(
        edges[a].hinged and edges[b].hinged for a, b in pairs
    )


@dataclass(frozen=True)
class LevyPlate:
    """A rectangle from the origin, with the torsional stiffness √(Dx·Dy), under a unit pressure."""

    lx: float
    ly: float
    edges: Mapping[str, Restraint]
    dx: float = 1.0
    dy: float = 1.0

    @property
    def stretch(self) -> float:
        """Eq. 4: r = (Dx/Dy)^¼."""
        return float((self.dx / self.dy) ** 0.25)

    @property
    def span_ratio(self) -> float:
        """Eq. 37: lx/(r·ly), the proportions of the isotropic plate that bends alike."""
        return self.lx / (self.stretch * self.ly)

    def bending(self, x: Floats, y: Floats) -> Floats:
        """(4, len(x), len(y)): w, then κx, κy and 2κxy, with sagging positive."""
        r = self.stretch
        if self.edges["west"].hinged and self.edges["east"].hinged:
            w, kx, ky, twist = _isotropic(x, r * y, self.lx, r * self.ly, self._ends("south", "north"))
        else:
            turned = _isotropic(r * y, x, r * self.ly, self.lx, self._ends("west", "east"))
            w, ky, kx, twist = turned.transpose(0, 2, 1)
        return np.array([w, kx, r**2 * ky, r * twist]) / self.dx

    def coefficients(self) -> Coefficients:
        """Eqs 24, 27, 30 and 35, for any of the supports that the series covers."""
        w, kx, ky, _ = self.bending(np.linspace(0, self.lx, 3), np.linspace(0, self.ly, 3))
        span = min(self.lx, self.stretch * self.ly)
        mx, my = self.dx * kx / span**2, self.dy * ky / (span / self.stretch) ** 2
        middles = {"west": mx[0, 1], "east": mx[2, 1], "south": my[1, 0], "north": my[1, 2]}
        edge = min((middles[name] for name, each in self.edges.items() if each.clamps), default=0.0)
        return Coefficients(*map(float, (self.dx * w[1, 1] / span**4, mx[1, 1], my[1, 1], edge)))

    def _ends(self, *names: str) -> list[int]:
        """Which derivative of w each edge holds at zero: the slope or the curvature."""
        return [1 if self.edges[name].clamps else 2 for name in names]


def with_poisson(mx: Floats, my: Floats, poisson: float, stiffness_ratio: float) -> tuple[Floats, Floats]:
    """Eq. 32, from the moments for ν = 0: Mx + ν·λ·My and My + ν·Mx/λ, with λ = Dx/Dy."""
    return mx + poisson * stiffness_ratio * my, my + poisson / stiffness_ratio * mx


def _isotropic(x: Floats, y: Floats, span: float, width: float, ends: list[int]) -> Floats:
    """`bending` for D = 1, with simple edges at x = 0 and x = `span`: w = Σ 4/(span·k⁵)·Y(k·y)·sin(k·x)."""
    count = int(min(_TERMS * max(1, span / width), _MOST_TERMS))
    k = np.arange(1, 2 * count, 2) * np.pi / span
    conditions = [
        _decaying(k, np.array([at]), width, order)[:, 0]
        for at, vanishing in zip((0, width), ends, strict=True)
        for order in (0, vanishing)
    ]
    # Y = 1 is the beam's own term, which the four others cancel at both edges.
    amplitudes = np.linalg.solve(np.stack(conditions, axis=1), np.array([-1.0, 0, -1, 0]))
    shape, slope, bend = (
        np.einsum("kyn,kn->ky", _decaying(k, y, width, order), amplitudes) for order in range(3)
    )
    sine, cosine = (4 / (span * k**3) * wave(np.outer(x, k)) for wave in (np.sin, np.cos))
    return np.array([sine / k**2 @ (1 + shape), sine @ (1 + shape), -sine @ bend, -2 * cosine @ slope])


def _decaying(k: Floats, y: Floats, width: float, order: int) -> Floats:
    """(terms, points, 4): a derivative, by k·y, of e^(−s) and s·e^(−s), where s/k is the way to each edge."""
    functions = []
    for s, sign in ((np.outer(k, y), -1), (np.outer(k, width - y), 1)):
        decay = sign**order * np.exp(-s)
        functions += [decay, (s - order) * decay]
    return np.stack(functions, axis=-1)

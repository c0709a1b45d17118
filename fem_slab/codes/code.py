"""What every design code answers, beside its rules for shear."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.rules import PunchingSection, Resistance, ShearRules
from fem_slab.structure import BeamRun


class LoadRule(NamedTuple):
    """One expression for a combination: the factors that each kind of load may have."""

    unfavourable: float  # on a permanent load
    favourable: float
    imposed: float
    psi_0: float  # the share of that for an action that does not lead
    has_leader: bool = True


class Strengths(NamedTuple):
    """In Pa."""

    fc: float
    ft: float
    fy: float


class Held(NamedTuple):
    """How a slab spans."""

    one_way: bool = False
    as_a_panel: bool = False  # a rectangle that is supported all round, under a uniform load
    on_ground: bool = False
    on_columns: bool = False  # or as a cantilever


class Joint(NamedTuple):
    """A column and the slab round it, in SI. Each pair is for the bars along x and those along y."""

    section: PunchingSection  # under its largest force
    bars: Floats  # (2, 2): their directions
    widths: Floats  # of the column, across the bars
    panels: Floats  # (2, left and right): the reach of the half panels, across the bars
    unbalanced: Floats  # the moments that the slab passes to the column
    hogging: Floats  # the mean design moments across the half panels, per width


class Band(NamedTuple):
    """A strip of bars over a column, and their least area in m²/m."""

    direction: int
    reach: Floats  # (left and right), from the column's centre
    area: Resistance


@dataclass(frozen=True, kw_only=True)
class DesignCode(ShearRules):
    """One code, for one concrete and one steel. Its further fields are the factors that a user may change."""

    characteristic: Strengths
    steel_modulus: float = 200e9
    density: float = 2400.0
    is_class_a: bool = False
    """Whether the bars are of the least ductile class."""

    concretes: ClassVar[dict[str, tuple[float, float | None]]]
    """For each grade, fc and any ft that does not follow from it, in MPa."""
    steels: ClassVar[dict[str, float]]
    unit_weight: ClassVar[float] = 25e3
    """Of reinforced concrete, in N/m³: EN 1991-1-1 table A.1, and GB 50009 appendix A."""
    bending_clause: ClassVar[str]
    lifting_clause: ClassVar[str]
    support_ratio: ClassVar[tuple[float, float] | None] = None
    """The range of the support's moment over the span's, for plastic analysis."""
    is_ductility_binding: ClassVar[bool] = False
    """Whether a section that is not ductile fails, and may not pass on its elastic moment."""
    checks_rotation: ClassVar[bool] = False
    """Whether a slab that redistributes too much may yet pass a check of its hinges' rotations."""
    distributes_top_bars: ClassVar[bool] = True
    """Whether top bars need others across them."""
    faces_share_distribution: ClassVar[bool] = False
    """Whether the bars of both faces count toward the least across a span."""

    @property
    @abstractmethod
    def design(self) -> Strengths:
        """Those of every analysis in bending."""

    @property
    @abstractmethod
    def load_rules(self) -> list[LoadRule]:
        """For the ultimate limit state, under permanent and imposed loads."""

    @property
    @abstractmethod
    def equilibrium_rule(self) -> LoadRule:
        """For static equilibrium."""

    @abstractmethod
    def least_steel(self, depth: float, thickness: float, main: float | None, held: Held) -> Resistance:
        """In m²/m. Bars across a one-way span have the `main` bars' area to go by."""

    @abstractmethod
    def least_links(self, beam: BeamRun, thickness: float, stress: float) -> Resistance:
        """The area of a beam's legs per length in m²/m, under a shear `stress` in Pa."""

    def over_a_column(self, joint: Joint) -> list[Band]:
        """The bands of bars that a column asks for."""
        return []

    @abstractmethod
    def allows_plastic_analysis(self, held: Held) -> bool:
        """For a slab of this kind whose sections are ductile."""

    @abstractmethod
    def redistribution(self, axis: Floats) -> Resistance:
        """The least share δ of its elastic moment that a section must resist, by the share of `ductility`."""

    @abstractmethod
    def ductility(self, area: float, depth: float) -> tuple[float, Resistance]:
        """The compressed share of the effective depth, and the most that plastic analysis allows."""

    def moment_kept(self, block: float) -> float:
        """The share of the design moment that counts, where the stress block is this share of the depth."""
        return 1.0

    def area_for(self, moment: float, depth: float) -> float:
        """The bar area in m²/m that resists a design moment per width, by the stress block."""
        fc, _, fy = self.design
        block = depth - np.sqrt(max(depth**2 - 2 * moment / fc, 0))
        return float(moment / (fy * (depth - block / 2)))

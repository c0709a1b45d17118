"""What every design code answers, beside its rules for shear."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from fem_slab.codes.rules import Resistance, ShearRules


class LoadRule(NamedTuple):
    """One expression for a combination: the factors that each kind of load may have."""

    permanent: tuple[float, ...]  # where it harms and, if that differs, where it helps
    leading: float
    accompanying: float


class Strengths(NamedTuple):
    """In Pa."""

    fc: float
    ft: float
    fy: float


@dataclass(frozen=True, kw_only=True)
class DesignCode(ShearRules):
    """One code, for one concrete and one steel. Its further fields are the factors that a user may change."""

    characteristic: Strengths
    steel_modulus: float = 200e9

    concretes: ClassVar[dict[str, tuple[float, float | None]]]
    """For each grade, fc and any ft that does not follow from it, in MPa."""
    steels: ClassVar[dict[str, float]]
    unit_weight: ClassVar[float] = 25e3
    """Of reinforced concrete, in N/m³: EN 1991-1-1 table A.1, and GB 50009 appendix A."""
    bending_clause: ClassVar[str]
    lifting_clause: ClassVar[str]
    support_ratio: ClassVar[tuple[float, float] | None] = None
    """The range of the support's moment over the span's, for plastic analysis."""

    @property
    @abstractmethod
    def design(self) -> Strengths:
        """Those of every analysis in bending."""

    @property
    @abstractmethod
    def load_rules(self) -> list[LoadRule]:
        """For the ultimate limit state, under permanent and imposed loads."""

    @abstractmethod
    def least_steel(self, depth: float, thickness: float, main: float | None) -> Resistance:
        """In m²/m. Bars across a one-way span have the `main` bars' area to go by."""

    @abstractmethod
    def ductility(self, area: float, depth: float) -> tuple[float, Resistance]:
        """The compressed share of the effective depth, and the most that plastic analysis allows."""

    def moment_kept(self, block: float) -> float:
        """The share of the design moment that counts, where the stress block is this share of the depth."""
        return 1.0

"""How far the cracked slab deflects in the long term, and how wide its cracks open."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fem_slab.analyses.viewable import Viewable
from fem_slab.arguments import callback, public
from fem_slab.assess.in_service import InService, Split, in_service
from fem_slab.assess.once import once
from fem_slab.checks.deflection import Sag
from fem_slab.checks.finding import Finding
from fem_slab.checks.verdict import Verdict, by_use, judge, waived, worst_of_each_place
from fem_slab.errors import InputError
from fem_slab.models.fields import QUARTERS, Fields
from fem_slab.progress import ProgressOption, silent
from fem_slab.results import Axes, Result, draw
from fem_slab.slab.case import Case, analysable
from fem_slab.structure import FACES


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ServiceResult(Result, Viewable):
    """A slab in service. Its fields and its panels are those of the load case that deflects most.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.service("floor-panel")
        >>> result.max_deflection > result.initial_deflection
        True
    """

    _keys = """verdict max_deflection initial_deflection max_rise crack_width split creep shrinkage panels
        checks elements"""

    checks: tuple[Finding, ...]
    """The most highly used first."""
    _states: tuple[InService, ...]

    @once
    def _worst(self) -> InService:
        return max(self._states, key=lambda state: state.long_term.most.max())

    @once
    def _verdict(self) -> Verdict:
        return judge(self.slab, self.checks, in_service=True)

    @property
    def verdict(self) -> str:
        """ "carries", "doubtful" or "fails", in service alone."""
        return self._verdict.outcome

    @property
    def max_deflection(self) -> float:
        """The largest downward, in the long term under the lasting load, in m."""
        return max(float(self._worst.long_term.most.max()), 0.0)

    @property
    def initial_deflection(self) -> float:
        """The same when that load is first put on."""
        return max(0.0, *(float(state.initial.most.max()) for state in self._states))

    @property
    def max_rise(self) -> float:
        """The largest upward, in the long term, in m."""
        return max(0.0, *(float(-state.long_term.least.min()) for state in self._states))

    @property
    def has_widths(self) -> bool:
        """Whether the code, or a `crack_limit`, asks for crack widths, and the slab has bars to go by."""
        is_asked = not self.slab.service_rules.limits_spacing or (
            self.slab.service and self.slab.service.crack_limit
        )
        return bool(is_asked and self.slab.given_by_bars)

    @property
    def crack_width(self) -> float | None:
        """The largest on either face, in m: infinite where no bar crosses a crack, and None if unknown."""
        cracks = [cracks for state in self._states for _, _, cracks in state.cracks]
        widths = [np.where(each.bare > 0, np.inf, each.width).max() for each in cracks]
        return float(max(widths)) if self.has_widths and not np.isnan(widths).any() else None

    @property
    def split(self) -> Split:
        """`max_deflection` as the sum of its `load`, `cracking`, `creep` and `shrinkage`."""
        return self._worst.split

    @property
    def creep(self) -> float:
        """The creep coefficient outside any zones. It is 0 under a code that multiplies the deflection."""
        return self.slab.service_rules.creep(self._worst.notional_sizes[0])

    @property
    def shrinkage(self) -> float:
        """The free shrinkage strain, likewise."""
        return self.slab.service_rules.shrinkage(self._worst.notional_sizes[0])

    @property
    def panels(self) -> list[Sag]:
        """Each panel and beam: its `name`, `at`, `span`, what that `span_is`, `deflection` and `ratio`."""
        return self._worst.deflections.sags

    @property
    def elements(self) -> int:
        """Those of the mesh."""
        return self._worst.plate.mesh.elements

    @once
    def fields(self) -> Fields:
        """The deflection under each place's worst pattern, and each face's cracks."""
        state = self._worst
        mesh = state.plate.mesh
        down, up = state.long_term.most, state.long_term.least
        deflection = np.where(down >= -up, down, up)
        share = state.laws.slab.share.reshape(2, mesh.elements, -1)
        cells = {}
        for face, name in enumerate(FACES if self.slab.given_by_bars else ()):
            cracks = state.slab_cracks[face]
            cells[f"cracked_{name}"] = ((1 - 2 * face) * share).max(axis=0).clip(0, 1).mean(axis=1)
            cells[f"bar_stress_{name}"] = cracks.stress[: mesh.elements]
            if self.has_widths and not np.isnan(cracks.width).any():
                cells[f"crack_width_{name}"] = cracks.width[: mesh.elements]
        triangles = state.reader.cells[:, QUARTERS]
        is_upright = (mesh.anticlockwise == mesh.grid.t.T).all(axis=1)[:, None, None]
        return Fields(
            points=np.pad(state.reader.nodes, [(0, 0), (0, 1)]),
            cells=np.where(is_upright, triangles, triangles[..., ::-1]).reshape(-1, 3),
            cell_type="triangle",
            point_data={
                "deflection": deflection,
                "initial_deflection": state.initial.most,
                "displacement": np.outer(deflection, [0, 0, -1]),
            },
            cell_data={name: np.repeat(values, 4) for name, values in cells.items()},
        )

    def plot(self, ax: Axes | None = None, *, field: str | None = None) -> Any:
        """Maps of the deflection, cracked areas and crack widths, as a list of axes; or one `field`."""
        if ax is None and field is None:
            return draw("pictures.service:draw_fields", self)
        return draw("pictures.service:draw_field", self, field or "deflection", ax)

    def _labels(self) -> list[tuple[tuple[float, float], str]]:
        return [(sag.at, f"L/{int(sag.ratio):,}") for sag in self.panels if sag.ratio < 1e5]

    def _caption(self) -> str:
        deflection = self.slab.show(self.max_deflection, "depth", 3)
        return f"{self._title('In service')}\n{self.verdict}: it deflects {deflection} in the long term"

    def _values(self) -> dict[str, Any]:
        keys = ("name", "at", "span", "span_is", "deflection", "ratio")
        return super()._values() | {
            "panels": [{key: getattr(sag, key) for key in keys} for sag in self.panels]
        }


@public
def service(slab: Case, *, progress: ProgressOption = silent) -> ServiceResult:
    """The long-term deflection and the crack widths of the cracked slab, against their limits.

    With a `code` these are its rules, combinations and limits. Without, every load lasts and EN 1992's apply.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `ServiceResult`, with deflections and widths in m.

    Examples:
        >>> import fem_slab as fs
        >>> slab = fs.read_case("floor-panel").replace(service=fs.Service(creep=2.5, shrinkage=0.0004))
        >>> result = fs.service(slab)
        >>> round(sum(result.split) / result.max_deflection, 6)
        1.0
    """
    slab = analysable(slab)
    states = tuple(in_service(slab, callback(progress)))
    if not states:
        raise InputError('The slab has no load. Add a [[load]], such as pressure = "10 kPa".')
    findings = worst_of_each_place(finding for state in states for finding in state.findings)
    return ServiceResult(
        slab=slab,
        warnings=slab.plan_of_all_cases.warnings,
        checks=tuple(sorted(waived(slab, findings), key=by_use)),
        _states=states,
    )

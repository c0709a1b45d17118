"""The least load of a user's pattern, over its free parameters."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.optimize import minimize

from fem_slab.analytic.yield_lines.linkage import FREE, Linkage
from fem_slab.analytic.yield_lines.work import WorkEquation
from fem_slab.arrays import Floats
from fem_slab.errors import BadValueError, InputError, suggestion
from fem_slab.section.capacities import ByFace
from fem_slab.slab.pattern import Pattern, Region
from fem_slab.structure import Plan, shapes

# People round coordinates, so the regions may miss each other by this much of the largest deflection.
ROUNDING = 1e-3
_SAMPLES = 8  # for each parameter
_NUDGE = 1e-4  # of a parameter's range


def minimised(
    plan: Plan, moments: Sequence[ByFace], pattern: Pattern
) -> tuple[WorkEquation, dict[str, float]]:
    """The pattern at its weakest, and its parameters there. Raises InputError if it cannot move."""
    trials = _Trials(plan, moments, pattern)
    count = len(pattern.parameters)
    trials.load_factor(np.full(count, 0.5))
    # The roots of primes spread the samples evenly and the same way every time.
    spread = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19][:count])
    for index in range(1, 1 + _SAMPLES * count * (1 if trials.best else 4)):
        trials.load_factor((0.5 + index * spread) % 1)
    if trials.best is None:
        raise trials.refusals[0]
    # A second, smaller simplex gets past a first one that has gone flat.
    for size in (0.15, 0.02) if count else ():
        equation, start = trials.best
        simplex = start + np.vstack([np.zeros(count), size * np.diag(np.where(start < 0.5, 1, -1))])
        options = {"initial_simplex": simplex, "xatol": 2e-5, "fatol": 1e-6 * abs(equation.load_factor)}
        with np.errstate(invalid="ignore"):
            minimize(
                trials.load_factor, start, method="Nelder-Mead", options=options | {"maxfev": 80 * count}
            )
    equation, shares = trials.best
    return equation, trials.values(shares)


class _Trials:
    """The pattern at shares of its parameters' ranges. It remembers the weakest, and why others failed."""

    def __init__(self, plan: Plan, moments: Sequence[ByFace], pattern: Pattern) -> None:
        self.plan, self.moments, self.pattern = plan, moments, pattern
        self.best: tuple[WorkEquation, Floats] | None = None
        self.refusals: list[InputError] = []

    def values(self, shares: Floats) -> dict[str, float]:
        ranges = zip(self.pattern.parameters, shares.tolist(), strict=True)
        return {name: low + share * (high - low) for (name, (low, high)), share in ranges}

    def load_factor(self, shares: Floats) -> float:
        fitted = shares.clip(0, 1)
        try:
            linkage, fitted = self._fitted(fitted)
            equation = self._equation(linkage)
        except InputError as error:
            values = ", ".join(f"{name} = {value:.6g}" for name, value in self.values(fitted).items())
            self.refusals.append(
                InputError(f"{error} This is at {values}; no other value tried works.") if values else error
            )
            return np.inf
        if self.best is None or equation.load_factor < self.best[0].load_factor:
            self.best = equation, fitted
        return equation.load_factor + abs(equation.load_factor) * float(((shares - fitted) ** 2).sum())

    def _fitted(self, shares: Floats) -> tuple[Linkage, Floats]:
        """The nearest parameters at which the regions fit, where they do not fit at all values."""
        linkage = self._linkage(shares)
        for _ in range(5 if len(shares) else 0):
            matrix, motion, residual = linkage.conditions[0], linkage.motions[-1], linkage.residual
            if np.linalg.norm(residual) < FREE:
                break
            steps = _NUDGE * np.where(shares < 0.5, 1, -1)
            nudged = [self._linkage(shares + step).conditions[0] for step in np.diag(steps)]
            if any(other.shape != matrix.shape for other in nudged):
                break
            slopes = np.column_stack([other @ motion - residual for other in nudged]) / steps
            others = matrix - np.outer(residual, motion)  # what the rest of the motion can put right
            slopes -= others @ np.linalg.lstsq(others, slopes, rcond=1e-9)[0]
            if np.abs(slopes).max() < 10 * ROUNDING:
                break
            shares = (shares - np.linalg.lstsq(slopes, residual, rcond=1e-3)[0]).clip(0, 1)
            linkage = self._linkage(shares)
        return linkage, shares

    def _equation(self, linkage: Linkage) -> WorkEquation:
        equation = linkage.weakest(self.moments)
        misses = np.abs(linkage.residual)
        if misses.max(initial=0) > ROUNDING or (equation and equation.misfit > ROUNDING):
            place = linkage.conditions[1][misses.argmax()]
            (touching,) = np.nonzero(
                shapely.dwithin(linkage.regions, shapely.Point(place), 3 * self.plan.tolerance)
            )
            names = [
                f"region[{index}]" if index < len(linkage.axes) else "the uncovered area"
                for index in touching
            ]
            where = f"({place[0]:.8g}, {place[1]:.8g})" + (f", on {' and '.join(names)}" if names else "")
            raise InputError(
                f"The pattern cannot move: it fits worst at {where}. A yield line must point at the crossing "
                "of its two regions' axes, and neither a support nor an uncovered area can deflect."
            )
        if equation is None:
            raise InputError("The pattern moves none of the variable loads. Draw it round them.")
        return equation

    def _linkage(self, shares: Floats) -> Linkage:
        values, plan = self.values(shares), self.plan
        keys = [f"pattern.region[{index}]" for index in range(len(self.pattern.regions))]
        outlines, axes = [], []
        for key, region in zip(keys, self.pattern.regions, strict=True):
            corners = self._located(f"{key}.outline", region.outline, values)
            outlines.append(shapes.polygon(f"{key}.outline", [tuple(corner) for corner in corners.tolist()]))
            axes.append(self._axis(f"{key}.axis", region, values))
        areas = np.array([self._solid(each) for each in shapely.intersection(outlines, plan.body)])
        for key, region, area in zip(keys, self.pattern.regions, areas, strict=True):
            if area.is_empty:
                raise BadValueError(f"{key}.outline", region.outline, "lies off the slab")
        one, other = shapely.STRtree(areas).query(areas, "intersects")
        shared = shapely.intersection(areas[one], areas[other])
        for index in np.flatnonzero(
            (one < other) & (shapely.area(shared) > plan.tolerance * shapely.length(shared))
        ):
            raise BadValueError(keys[one[index]], None, f"overlaps region[{other[index]}]")
        rest = self._solid(
            plan.body.difference(shapely.union_all(outlines).buffer(plan.tolerance / 100, join_style="mitre"))
        )
        return Linkage(plan, areas if rest.is_empty else np.append(areas, rest), axes)

    def _solid(self, geometry: shapely.Geometry) -> shapely.Geometry:
        parts = shapely.get_parts(geometry)
        return (
            shapely.multipolygons(parts[shapely.area(parts) > self.plan.tolerance * shapely.length(parts)])
            or shapely.Polygon()
        )

    def _located(self, key: str, places: tuple, values: dict[str, float]) -> Floats:
        points = np.array(self.pattern.locate(places, values))
        if not (np.abs(points) < 1e9).all():
            raise BadValueError(key, places, "a formula here has no usable value")
        return points

    def _axis(self, key: str, region: Region, values: dict[str, float]) -> Floats | None:
        if region.axis is None:
            return None
        if isinstance(region.axis, str):
            lines = {
                each.name: each.geometry for each in self.plan.supports if each.is_edge() or each.is_wall()
            }
            named = [line for name, line in lines.items() if name.lower() == region.axis.lower()]
            if not named:
                hint = suggestion(region.axis, list(lines)) if lines else "give two points"
                raise BadValueError(key, region.axis, f"no supported edge or wall has this name; {hint}")
            return shapely.get_coordinates(named)
        points = self._located(key, region.axis, values)
        if np.hypot(*(points[1] - points[0])) < self.plan.tolerance:
            raise BadValueError(key, region.axis, "the two points are the same")
        # The slab's size apart, so that how far the user set the points does not weigh the conditions.
        along = (points[1] - points[0]) / np.hypot(*(points[1] - points[0]))
        middle = points[0] + along * ((np.array(self.plan.outline.centroid.coords[0]) - points[0]) @ along)
        return middle + np.outer([-0.5, 0.5], self.plan.extent * along)

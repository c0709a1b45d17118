"""The result of an elastic analysis."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fem_slab.analyses.elastic.readings import Readings
from fem_slab.analyses.elastic.series import Row
from fem_slab.analyses.viewable import Viewable
from fem_slab.analytic.levy import Coefficients
from fem_slab.display import Display
from fem_slab.models.fields import Fields
from fem_slab.results import Result, Summary, Table, draw
from fem_slab.section.rigidity import Rigidity

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ElasticResult(Result, Readings, Viewable):
    """The deflections and moments of an uncracked thin plate under the loads as given.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.elastic("floor-panel", check=False)
        >>> result.centre.mx > 0
        True
    """

    method: str
    """"series" or "finite elements"."""
    stiffness: Rigidity
    """Outside any zones."""
    fields: Fields
    panels: int | None = None
    """How many panels take live load by turns, under chequerboard loading."""
    elements: int | None = None
    error_estimate: float | None = None
    """The relative error of the finite elements' readings."""
    averaging_length: float | None = None
    """The diameter of the discs over which infinite moments were averaged, if the slab has any."""
    span_ratio: float | None = None
    """lx/(r·ly) of a rectangle: the proportions of the isotropic plate that bends alike."""
    coefficients: Coefficients | None = None
    check: Readings | None = None
    """The finite elements' readings, beside a series."""
    table: tuple[Row, ...] | None = None

    def summary(self) -> Summary:
        """The readings, with what they rest on."""
        columns = {self.method: self} | ({"finite elements": self.check} if self.check else {})
        labels = [label for label, _ in _rows(self, self._show)]
        values = [[value for _, value in _rows(readings, self._show)] for readings in columns.values()]
        basis = [
            (
                "Dx, Dy",
                " and ".join(self._show(each, "work", 5) for each in (self.stiffness.Dx, self.stiffness.Dy)),
            ),
            ("Poisson's ratio", f"{self.stiffness.poisson:.3g}"),
        ]
        if self.span_ratio:
            basis.append(("Equivalent span ratio", f"{self.span_ratio:.5f}"))
        if found := self.coefficients:
            edge = f", edge = {found.edge:.4f}" if found.edge else ""
            text = f"af = {found.af:.5f}, mx = {found.mx:.4f}, my = {found.my:.4f}{edge}"
            basis.append(("Coefficients for ν = 0", text))
        if self.check:
            basis.append(
                ("Check", f"within {100 * self.difference(self.check):.2f} %, on {self.elements:,} elements")
            )
        elif self.error_estimate is not None:
            basis.append(
                ("Error estimate", f"{100 * self.error_estimate:.2f} %, on {self.elements:,} elements")
            )
        items: list[Table | str] = [
            Table(list(zip(labels, *values, strict=True)), ("", *columns)),
            Table(basis),
        ]
        if self.table:
            items.append(_coefficient_table(self.table))
        return Summary(self._title("Elastic response"), [*items, " ".join(self._notes())])

    def plot(self, ax: "Axes | None" = None, *, field: str | None = None) -> Any:
        """Maps of the deflection and the moments, as a list of axes; or one `field`, on one axes."""
        return (
            draw("pictures.elastic:draw_fields", self)
            if ax is None and field is None
            else draw("pictures.elastic:draw_field", self, field or "deflection", ax)
        )

    def _caption(self) -> str:
        return self._title("Elastic response")

    def _notes(self) -> Iterator[str]:
        yield "The slab is a thin, uncracked plate without creep."
        if self.slab.plan.support_keys:
            yield "Supports and ground are rigid up to their limits. Beams are plain rectangles."
        if self.panels == 1:
            yield "Clamped edges adjoin like panels."
            yield "Each value has live load on all panels or on alternate ones, whichever is worse."
        elif self.panels:
            yield f"Each value has live load on the worst choice of the {self.panels} panels."
        if self.averaging_length:
            yield (
                "Elastic moments have no definite value at point loads, point supports and some corners. "
                f"There they are averaged over a disc {self._show(self.averaging_length, 'depth', 3)} across."
            )
        yield self._self_weight_note()

    def _values(self) -> dict[str, Any]:
        stiffness = self.stiffness
        return self.as_keys() | {
            "method": self.method,
            "stiffness": {"Dx": stiffness.Dx, "Dy": stiffness.Dy, "poisson": stiffness.poisson},
            "span_ratio": self.span_ratio,
            "coefficients": self.coefficients and self.coefficients._asdict(),
            "panels": self.panels,
            "elements": self.elements,
            "error_estimate": self.error_estimate,
            "averaging_length": self.averaging_length,
            "check": self.check and self.check.as_keys() | {"difference": self.difference(self.check)},
            "table": self.table and [row._asdict() for row in self.table],
        }


def _rows(readings: Readings, show: Display) -> Iterator[tuple[str, str]]:
    moments = {f"Largest sagging {name}": value for name, value in readings.sagging._asdict().items()}
    moments |= {f"Largest hogging {name}": value for name, value in readings.hogging._asdict().items()}
    moments["Largest twisting mxy"] = readings.twisting
    yield show.heading("Largest deflection", "depth"), show.number(readings.max_deflection, "depth")
    if readings.centre:
        yield show.heading("Centre deflection", "depth"), show.number(readings.centre.w, "depth")
        moments = {"Centre mx": readings.centre.mx, "Centre my": readings.centre.my} | moments
    moments |= {f"Middle of the {name} edge": value for name, value in readings.edge_moments.items()}
    largest = show.value(max(map(abs, moments.values())), "moment")
    digits = 1 if largest >= 100 else 2 if largest >= 10 else 3 if largest >= 1 else 5
    for name, value in moments.items():
        yield show.heading(name, "moment"), f"{show.value(value, 'moment'):z.{digits}f}"
    for name, pair in readings.beam_moments.items():
        yield (
            show.heading(name.capitalize(), "work"),
            " and ".join(f"{show.value(each, 'work'):z.1f}" for each in pair),
        )


def _coefficient_table(rows: tuple[Row, ...]) -> Table:
    digits = (5, 5, 5, 4, 4, 4)
    cells = [[f"{value:.{count}f}" for value, count in zip(row, digits, strict=True)] for row in rows]
    title = "Coefficients for ν = 0, referred to lx where the span ratio is below 1 and to ly elsewhere"
    return Table(cells, ("lx/(r·ly)", "lx/ly", "af", "mx", "my", "edge"), title)

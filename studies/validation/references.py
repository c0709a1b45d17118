"""Every reference beside the product's value, as Markdown sections."""

import csv
import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import fem_slab as fs
from fem_slab.analyses.membrane.specimens import specimens
from fem_slab.analytic.levy import LevyPlate
from fem_slab.display import outward
from fem_slab.structure.supports import CLAMPED, SIDES, SIMPLE

TESTS = Path(__file__).parents[2] / "tests"
VOUCHED = ["hold-down", "fixed-columns", "other-face"]
HEADER = ("Quantity", "Reference", "Product", "Error")
WORDS = {"c": "clamped", "s": "simple", "f": "free"}
BY_MOMENTS = {"bottom": fs.Bars(moment="10 kN*m/m"), "top": fs.Bars(moment="10 kN*m/m")}


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def compared(name: str, reference: float, value: float) -> tuple[str, ...]:
    return name, f"{reference:.5g}", f"{value:.5g}", percent(value / reference - 1)


def percent(share: float) -> str:
    return f"{round(100 * share, 2) + 0:+.2f} %"


def read(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(line for line in path.read_text("utf-8").splitlines() if line[0] != "#"))


def collapse_loads(count: int | None = None) -> str:
    """The reference cases, by the proven plate, by MITC7 and by yield lines."""
    rows = []
    for row in read(TESTS / "cases" / "references.csv")[:count]:
        path, lower, upper = TESTS / "cases" / f"{row['case']}.toml", float(row["lower"]), float(row["upper"])
        slab = fs.read_case(path if path.exists() else row["case"]).replace(accept=VOUCHED)
        cells = [row["case"], f"{lower:.5g}" + f" to {upper:.5g}" * (upper > lower)]
        for accuracy in ("2 %", "0.5 %"):
            result = fs.collapse(slab, accuracy=accuracy)
            cells.append(f"{outward(result.lower, result.upper, 5)} ({100 * result.error_estimate:.2f})")
        try:
            other = fs.collapse(slab, model="mitc7")
            cells.append(f"{other.upper:.5g} ({100 * other.error_estimate:.2f})")
        except fs.InputError:
            cells.append("refuses it")
        hand = fs.yield_line(slab, search=True, prove=False).load_factor if slab.given_by_moments else None
        rows.append([*cells, f"{hand:.5g} ({percent(hand / upper - 1)})" if hand else ""])
    header = ("Case", "Reference", "`collapse` (gap)", "At 0.5 % (gap)", "MITC7 (estimate)")
    return table((*header, "Searched yield lines"), rows)


def closed_forms() -> str:
    square = fs.Slab(size=(1, 1), edges="simple", loads=[fs.Pressure("10 kPa")], **BY_MOMENTS)
    clamped = square.replace(edges="clamped")
    grid = square.replace(
        size=(4, 4),
        thickness=0.4,
        ribs=fs.Ribs(spacing=1, width=0.1, topping=0),
        loads=[fs.Force("2.5 kN", at=(x, y)) for x in (1, 2, 3) for y in (1, 2, 3)],
    )
    solid = clamped.replace(thickness=0.1, ribs=fs.Ribs(spacing=0.25, width=0.05, topping=0.1))
    elastic = square.replace(stiffness=fs.Stiffness(Dx=1e4, Dy=1e4))
    cut = fs.cutoff(clamped.replace(top=fs.Bars(moment="20 kN*m/m")), check=False)
    rows = [
        ("Yield lines, simple square, m/L²", 24, fs.yield_line(square, check=False).load_factor),
        ("Yield lines, clamped square, m/L²", 48, fs.yield_line(clamped, check=False).load_factor),
        ("Waffle: a bare grid under nine forces, Mp/L", 4, fs.waffle(grid).load_factor),
        ("The same, clamped", 8, fs.waffle(grid.replace(edges="clamped")).load_factor),
        ("Waffle: a clamped square with no ribs left, m/L²", 42.851, fs.waffle(solid).load_factor),
        ("Cut-off coefficient at a fixity of 2", (1 - 1 / math.sqrt(3)) / 2, cut.coefficient["south"]),
        ("Elastic simple square, q·L⁴/D", 0.00406235, fs.elastic(elastic, check=False).max_deflection),
        (
            "Elastic clamped square, q·L⁴/D",
            0.00126532,
            fs.elastic(elastic.replace(edges="clamped")).max_deflection,
        ),
    ]
    return table(HEADER, [compared(*row) for row in rows])


def strength_reduction() -> str:
    slab = fs.read_case("karst-cover")
    printed = {
        "bottom": (2892, 39, 2.85, 1.84, 28.59, 15.56),
        "core": (2600, 30, 2.19, 1.42, 13.80, 1.39),
        "top": (6538, 44, 3.18, 2.06, 35.98, 23.33),
    }
    keys = {"density": 1, "E": 1e9, "cohesion": 1e6, "tan_phi": 1, "fc": 1e6, "ft": 1e6}
    rows = [
        compared(f"Table 1, {layer.name}, {key}", value, getattr(layer, key) / unit)
        for layer in fs.materials(slab).layers
        for (key, unit), value in zip(keys.items(), printed[layer.name], strict=True)
    ]
    low, high = fs.yield_line(slab, check=False).least_total_ratio
    rows += [
        compared("Least-steel formula, %", 0.83, 100 * low),
        compared("The same, shorter arm", 0.95, 100 * high),
    ]
    return table(HEADER, rows)


def in_bending(slab: fs.Slab) -> float:
    """The upper bound, with no limit on shear."""
    return fs.bounds(slab).upper


def three_ways() -> str:
    """The karst cover's least steel by collapse, by first yield and as the paper prints it."""
    slab = fs.read_case("karst-cover")
    plastic, elastic = (fs.design(slab, criterion=each) for each in ("collapse", "first-yield"))
    printed = slab.replace(bottom=slab.bottom.replace(ratio="0.35 %"), top=slab.top.replace(ratio="0.43 %"))
    ways = [
        (name, max(result.ratio[:2]), max(result.ratio[2:]), in_bending(result.designed))
        for name, result in (("Collapse", plastic), ("First yield", elastic))
    ] + [("The paper's table 2", 0.0035, 0.0043, in_bending(printed))]
    steel = [
        (name, *(f"{100 * ratio:.3f} %" for ratio in (bottom, top, bottom + top)), f"{factor:.2f}")
        for name, bottom, top, factor in ways
    ]
    stresses = [
        (
            face,
            f"{found.reduction_factor:.2f}",
            f"{found.shear_reduction_factor:.1f}",
            f"{found.largest_tension / 1e6:.2f}",
            paper,
        )
        for (face, found), paper in zip(elastic.faces.items(), ("4.59", "5.68"), strict=True)
    ] + [("core", "", "", f"{elastic.core_tension / 1e6:.2f}", "1.39, unreduced")]
    return "\n\n".join(
        [
            table(("By", "Bottom", "Top", "Sum", "Upper bound in bending with that steel"), steel),
            table(("First yield", "Ft", "Fs", "Largest tension, MPa", "The paper's ft′, MPa"), stresses),
        ]
    )


def solid_beside_plate(count: int | None = None) -> str:
    panel, cover = fs.read_case("floor-panel"), fs.read_case("karst-cover")
    slabs = {
        "Floor panel, clamped": panel,
        "Floor panel, simple": panel.replace(edges="simple"),
        "The same at 7 m × 4 m": panel.replace(edges="simple", size=(7, 4)),
        "Karst cover with 0.236 of its steel": cover.with_steel_scaled(0.236),
        "Karst cover as given": cover,
    }
    rows = []
    for name, slab in list(slabs.items())[:count]:
        plate, solid = fs.collapse(slab.replace(other_face=True)), fs.collapse(slab, model="solid")
        found = f"{solid.upper:.4g} ({100 * solid.error_estimate:.1f})"
        rows.append((name, f"{plate.upper:.4g}", found, percent(solid.upper / plate.upper - 1)))
    return table(("Slab", "Plate", "Solid (estimate)", "Above the plate"), rows)


def elastic_tables() -> str:
    def columns(number: int, stiffness_ratio: float) -> Iterator[tuple[str, list[tuple[str, float]]]]:
        edges = dict.fromkeys(SIDES, SIMPLE) | {"north": CLAMPED}
        rows, found = read(TESTS / "printed" / f"elastic-table-{number}.csv"), []
        for row in rows:
            ratio = 1 / float(row["equivalent"]) if row["ly_over_lx"] else float(row["equivalent"])
            found.append(
                LevyPlate(ratio * stiffness_ratio**0.25, 1, edges, stiffness_ratio, 1).coefficients()
            )
        for key in found[0]._fields:
            yield (
                f"Table {number}, {key}",
                [(row[key], getattr(each, key)) for row, each in zip(rows, found, strict=True)],
            )

    return _printed_columns(column for case in ((1, 0.5), (2, 2), (3, 1)) for column in columns(*case))


def cutoff_table() -> str:
    columns: dict[str, list[tuple[str, float]]] = {}
    for name, letters in (("three_clamped", "ccfc"), ("back_clamped", "csfs"), ("sides_clamped", "scfc")):
        for row in read(TESTS / "printed" / "cutoff-table-2.csv"):
            bottom = fs.Bars(moment=(1e4, 1e4 * float(row["moment_ratio"])))
            slab = fs.Slab(
                size=(6, 6 * float(Fraction(row["span_ratio"]))),
                edges=[WORDS[letter] for letter in letters],
                bottom=bottom,
                top=bottom.scaled(2),
                loads=[fs.Pressure("10 kPa")],
            )
            result = fs.cutoff(slab, check=False)
            for key, lengths in ((name, result.length), (f"{name}_45", result.length_at_45)):
                edge, length = next(iter(lengths.items()))
                label = key.replace("_45", ", at 45°").replace("_", " ").capitalize()
                columns.setdefault(label, []).append((row[key], length / result.bars.gauge(edge)))
    return _printed_columns(columns.items())


def cutoff_checks(count: int | None = None) -> str:
    slabs = [((5, 5), "cccc", "south"), ((6, 4), "cscs", "south"), ((6, 4), "csss", "south")]
    slabs += [((6, 4), "cccs", "east"), ((6, 3), "ccfc", "south")]
    rows = []
    for size, letters, edge in slabs[:count]:
        edges, bars = [WORDS[letter] for letter in letters], fs.Bars(moment="15 kN*m/m")
        result = fs.cutoff(
            fs.Slab(size=size, edges=edges, bottom=bars, top=bars.scaled(2), loads=[fs.Pressure(1e4)])
        )
        check = result.finite_elements
        shares = (
            each / check.pressure_uncut for each in (check.pressure_at_length, check.pressure_crossing_only)
        )
        figures = (f"{each:.2f}" for each in (result.length[edge], check.length[edge], *shares))
        rows.append((f"{size[0]} × {size[1]}", ", ".join(edges), edge, *figures))
    header = ("Size, m", "South, east, north, west", "Edge", "Liu, m", "Finite elements, m")
    return table((*header, "Load at Liu's lengths", "Load with crossing bars only"), rows)


def by_equation(result: fs.MembraneResult) -> float:
    """The enhancement by Dong's equation."""
    return result.slab.plan.pressure_at(result.by_equation) / result.yield_line_pressure


def membrane_tests(count: int | None = None) -> str:
    rows, ratios = [], []
    for name, test in list(specimens().items())[:count]:
        result = fs.membrane(test.slab, deflection=test.deflection)
        ratios.append((result.by_equation, result.finite_elements.pressure[-1] / test.measured_load))
        loads = result.yield_line_pressure / 1e3, test.printed_yield_line_load / 1e3
        enhancements = (
            by_equation(result),
            test.printed_enhancement,
            test.measured_load / result.yield_line_pressure,
        )
        rows.append((name, *(f"{each:.2f}" for each in (*loads, *enhancements, *ratios[-1]))))
    scatter = (
        f"{statistics.mean(each):.2f} ± {statistics.stdev(each):.2f}" for each in zip(*ratios, strict=True)
    )
    header = ("Slab", "Yield lines, kPa", "Dong prints", "Enhancement", "Dong prints", "Measured")
    return table(
        (*header, "Equation / measured", "Finite elements / measured"),
        [*rows, ("Mean ± standard deviation", *[""] * 5, *scatter)],
    )


def membrane_long_slabs(count: int | None = None) -> str:
    rows = []
    for length in (5, 10, 15)[:count]:
        result = fs.membrane(fs.read_case("floor-panel").replace(size=(length, 5), edges="simple"))
        check = result.finite_elements.pressure[-1] / result.yield_line_pressure
        rows.append((f"{length} m × 5 m", f"{by_equation(result):.2f}", f"{check:.2f}"))
    return table(("Size", "Enhancement by the equation", "By finite elements"), rows)


def _printed_columns(columns: Iterable[tuple[str, list[tuple[str, float]]]]) -> str:
    """For each column of (printed text, value): how many round to it, and the one that is furthest."""
    rows = []
    for name, pairs in columns:
        agree = sum(round(value, len(text.partition(".")[2])) == float(text) for text, value in pairs)
        text, value = max(pairs, key=lambda pair: abs(float(pair[0]) - pair[1]))
        rows.append(
            (name, f"{agree} of {len(pairs)}", text, f"{value:.4g}", percent(value / float(text) - 1))
        )
    return table(("Column", "Round to the printed value", "Furthest: printed", "Product", "Error"), rows)

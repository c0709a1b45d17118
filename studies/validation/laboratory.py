"""Laboratory tests of strength through `collapse` and of deflection through `service`, and their page.

    python studies/validation/laboratory.py FOLDER [--every 10]

The folder holds punching.csv, one-way.csv, bending.csv and long-term.csv, which are other people's tables
and no part of this project.
Each test is added to the record as it ends, so an interrupted run goes on where it stopped.
"""

import argparse
import csv
import json
import math
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path

import long_term
import numpy as np
from references import table
from threadpoolctl import threadpool_limits

import fem_slab as fs

DOCS = Path(__file__).parents[2] / "docs"
SETS = {"punching": "Punching", "one-way": "One-way shear", "bending": "Bending"}
DEPTHS = [0, 100, 150, 250, 500, 5000]  # mm
PAGE = Path(__file__).with_name("laboratory-page.md").read_text(encoding="utf-8")


def outline(shape: str, width: float, depth: float) -> list[tuple[float, float]]:
    """Round the origin. A circle's 32 sides have its own length, and stand for a ring of supports too."""
    if not shape.startswith("C"):
        return [(x * width / 2, y * depth / 2) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    angles, radius = np.arange(32) * np.pi / 16, width / 2 * (np.pi / 32) / np.sin(np.pi / 32)
    return list(zip((radius * np.cos(angles)).tolist(), (radius * np.sin(angles)).tolist(), strict=True))


def measured(row: dict[str, str]) -> float:
    """The force that broke it, in kN."""
    return float(row.get("V_test_kN") or row["P_test_kN"])


def punching_slab(row: dict[str, str]) -> fs.Slab:
    """Under the load that broke it."""
    span, h, d, c1 = (float(row[f"{key}_mm"]) / 1e3 for key in ("support", "h", "d", "c1"))
    patch = outline(row["column_shape"], c1, float(row["c2_mm"] or row["c1_mm"]) / 1e3)
    x, y = np.transpose(patch)
    area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    return fs.Slab(
        outline=outline(row["support_shape"], span, span),
        thickness=h,
        edges="simple",
        concrete=fs.Concrete(fc=1e6 * float(row["fc_MPa"]), aggregate=float(row["dg_mm"] or 16) / 1e3),
        steel=fs.Steel(fy=1e6 * float(row["fy_MPa"])),
        bottom=fs.Bars(area=float(row["rho_percent"]) / 100 * d, axis=h - d),
        loads=[fs.Pressure(1e3 * measured(row) / area, region=patch)],
    )


def strip(row: dict[str, str]) -> fs.Slab:
    """Likewise."""
    b, a, d = (float(row[f"{key}_mm"]) / 1e3 for key in "bad")
    area = float(row["As_mm2"]) / 1e6 / b
    return fs.Slab(
        size=(2 * a, b),
        thickness=d / 0.88,
        edges=["free", "simple", "free", "simple"],
        concrete=fs.Concrete(fc=1e6 * float(row["fc_MPa"])),
        steel=fs.Steel(fy="500 MPa"),
        bottom=fs.Bars(area=(area, area / 5), axis=d / 0.88 - d),
        loads=[fs.LineLoad(2e3 * measured(row) / b, along=[(a, 0), (a, b)])],
    )


def run(job: tuple[str, dict[str, str], str]) -> dict:
    kind, row, accuracy = job
    if kind == "long-term":
        return long_term.run(row)
    name = " ".join(row[key] for key in ("authors", "specimen") if key in row)
    found = {
        "set": kind,
        "id": row["id"],
        "name": name,
        "d": float(row["d_mm"]),
        "test": measured(row),
    }
    try:
        with threadpool_limits(1):
            result = fs.collapse((strip if kind == "one-way" else punching_slab)(row), accuracy=accuracy)
    except fs.SlabError as error:
        return found | {"ratio": math.nan, "reserve": math.nan, "mode": str(error)}
    failure = result.failure
    mode = failure.mode if failure.method != "plastic limit" else "plastic limit"
    return found | {"ratio": 1 / failure.load_factor, "reserve": 1 / result.load_factor, "mode": mode}


def below(name: str, rows: list[dict]) -> list[str]:
    """How many of the tests broke below `load_factor`."""
    reserves = np.array([row["reserve"] for row in rows if row["reserve"] > 0])
    count = int((reserves < 1).sum())
    figures = (f"{100 * count / len(reserves):.1f} %", f"{reserves.mean():.2f}", f"{reserves.min():.2f}")
    return [name, str(len(reserves)), str(count), *figures]


def statistics(rows: list[dict], key: str = "ratio") -> list[str]:
    ratios = np.array([row[key] for row in rows if row[key] > 0])
    if len(ratios) < 2:
        return [str(len(ratios)), "", ""]
    return [str(len(ratios)), f"{ratios.mean():.2f}", f"{100 * ratios.std(ddof=1) / ratios.mean():.1f} %"]


def draw(sets: dict[str, list[dict]], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter, ScalarFormatter

    figure = Figure(figsize=(13, 8), layout="constrained")
    for (name, rows), (upper, lower) in zip(sets.items(), figure.subplots(2, len(sets)).T, strict=True):
        for mode, colour in (("punching", "#0072b2"), ("shear", "#009e73"), ("plastic limit", "#d55e00")):
            if own := [(row["test"], row["ratio"], row["d"]) for row in rows if row["mode"] == mode]:
                test, ratio, depth = np.transpose(own)
                upper.loglog(test / ratio, test, ".", color=colour, label=f"predicted: {mode}")
                lower.semilogx(depth, ratio, ".", color=colour)
        upper.axline((10, 10), (100, 100), color="0.3", linewidth=0.8)
        upper.set(title=name, xlabel="Predicted (kN)", ylabel="Test (kN)", aspect="equal")
        upper.legend(frameon=False)
        lower.axhline(1, color="0.3", linewidth=0.8)
        lower.set(xlabel="Effective depth (mm)", ylabel="Test over predicted", ylim=(0, 2))
        for axis in (upper.xaxis, upper.yaxis, lower.xaxis):
            axis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
    figure.savefig(path, dpi=100)


def _versions(rows: list[dict]) -> str:
    return " and ".join(sorted({row["version"] for row in rows}))


def page(sets: dict[str, list[dict]], lasting: list[dict], accuracy: str) -> str:
    overall, trend, worst = [], [], []
    for name, rows in sets.items():
        known = sorted((row for row in rows if row["ratio"] > 0), key=lambda row: row["ratio"])
        limits = f"{known[0]['ratio']:.2f} to {known[-1]['ratio']:.2f}"
        overall.append([name, *statistics(rows), limits, str(len(rows) - len(known))])
        for low, high in pairwise(DEPTHS):
            if own := [row for row in known if low <= row["d"] < high]:
                trend.append(
                    [name, f"{low} to {high}" if high < DEPTHS[-1] else f"{low} or more", *statistics(own)]
                )
        worst += [
            [
                name,
                f"{row['id']} {row['name']}".strip(),
                f"{row['d']:.0f}",
                row["mode"],
                f"{row['ratio']:.2f}",
            ]
            for row in known[:5]
        ]
    safe = [below(name, rows) for name, rows in sets.items()]
    safe.insert(2, below("Both together", sets[SETS["punching"]] + sets[SETS["one-way"]]))
    figures = ("Tests", "Mean", "Coefficient of variation")
    groups = {"All": lasting, "Slabs, with b ≥ 2·h": [row for row in lasting if row["is_slab"]]}
    deflections = [
        [name, when, *statistics(rows, key)]
        for key, when in (("ratio", "At the end"), ("first", "At loading"))
        for name, rows in groups.items()
    ]
    return PAGE.format(
        deflections=table(("Members", "When", *figures), deflections),
        version=_versions([row for rows in sets.values() for row in rows]),
        lasting_version=_versions(lasting),
        accuracy=accuracy,
        safe=table(("Set", "Tests", "Broke below it", "Their share", "Mean of test over it", "Least"), safe),
        overall=table(("Set", *figures, "Range", "Without an answer"), overall),
        trend=table(("Set", "Effective depth, mm", *figures), trend),
        worst=table(("Set", "Test", "Effective depth, mm", "Predicted mode", "Test over predicted"), worst),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take one test in so many")
    parser.add_argument("--accuracy", default="5 %")
    parser.add_argument("--record", type=Path, default=Path("laboratory.jsonl"))
    parser.add_argument("--docs", type=Path, default=DOCS, help="where the page and its picture go")
    options = parser.parse_args()
    done = (
        [json.loads(line) for line in options.record.read_text().splitlines()]
        if options.record.exists()
        else []
    )
    known, jobs = {(row["set"], row["id"]) for row in done}, []
    for kind in (*SETS, "long-term"):
        with (options.folder / f"{kind}.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))[:: options.every]
        jobs += [(kind, row, options.accuracy) for row in rows if (kind, row["id"]) not in known]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool, options.record.open("a") as record:
        for row in pool.map(run, jobs):
            row["version"] = fs.__version__
            done.append(row)
            print(json.dumps(row), file=record, flush=True)
    sets = {name: [row for row in done if row["set"] == kind] for kind, name in SETS.items()}
    (options.docs / "pictures").mkdir(exist_ok=True)
    draw(sets, options.docs / "pictures" / "laboratory.png")
    lasting = [row for row in done if row["set"] == "long-term"]
    long_term.draw(lasting, options.docs / "pictures" / "long-term.png")
    (options.docs / "laboratory.md").write_text(page(sets, lasting, options.accuracy), encoding="utf-8")


if __name__ == "__main__":
    main()

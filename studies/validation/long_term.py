"""Beams and one-way slabs under lasting load, through `service`. laboratory.py runs them."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

import fem_slab as fs
from fem_slab.codes.service.rules import DAY, Exposure

_CURED = 7  # days. The table does not say
_UNIFORM, _CENTRAL = 0.104, 0.083  # K, in w = K·M·L²/EI


def _number(row: dict[str, str], key: str) -> float:
    return float(row[key] or 0)


def _grown(days: float) -> float:
    """The strength over that at 28 days, by EN 1992-1-1 eq. 3.2."""
    return math.exp(0.25 * (1 - math.sqrt(28 / days)))


def _loads(moment: float, shape: float, span: float, width: float) -> list[fs.Pressure | fs.LineLoad]:
    if shape == _UNIFORM:
        return [fs.Pressure(8 * moment / span**2 / width)]
    arm = span / 2 if shape == _CENTRAL else span * math.sqrt((3 - 24 * shape) / 4)
    return [fs.LineLoad(moment / arm / width, along=[(x, 0), (x, width)]) for x in (arm, span - arm)]


def member(row: dict[str, str]) -> fs.Slab:
    """A simple span. Its `fc` is the mean strength at loading, less the 8 MPa that EN 1992 adds back."""
    b, h, d, span, raised = (
        _number(row, f"{key}_mm") / 1e3 for key in ("b", "h", "d", "span", "d2_from_tension_face")
    )
    bottom, top = (_number(row, f"{key}_mm2") / 1e6 / b for key in ("As", "As2"))
    age = _number(row, "age_at_loading_days")
    mean = _number(row, "fc_MPa") * _grown(age) / _grown(_number(row, "age_of_fc_days"))
    moments = [(_number(row, f"M_{kind}_Nm"), _number(row, f"K_{kind}")) for kind in ("uniform", "other")]
    slab = fs.Slab(
        size=(span, b),
        thickness=h,
        edges=["free", "simple", "free", "simple"],
        concrete=fs.Concrete(fc=1e6 * (mean - 8)),
        steel=fs.Steel(fy="500 MPa"),
        bottom=fs.Bars(area=(bottom, bottom / 5), axis=h - d),
        top=fs.Bars(area=(top, top / 5), axis=h - (raised or d)) if top else None,
        loads=[load for moment, shape in moments if moment for load in _loads(moment, shape, span, b)],
    )
    humidity = _number(row, "RH_percent") / 100
    end = _number(row, "age_at_end_days")

    def shrunk(days: float) -> float:
        exposure = Exposure(humidity=humidity, age=_CURED * DAY, duration=max(days - _CURED, 0) * DAY)
        return replace(slab.service_rules, exposure=exposure).shrinkage(b * h / (b + h))

    # The gauges read from the day of loading, so they miss what had warped before it.
    times = {"age": f"{age} days", "duration": f"{end - age} days"}
    return slab.replace(service=fs.Service(humidity=humidity, shrinkage=shrunk(end) - shrunk(age), **times))


def run(row: dict[str, str]) -> dict:
    """Each ratio is the measured deflection over the predicted one."""
    final = _number(row, "deflection_final_mm")
    found = {
        "set": "long-term",
        "id": row["id"],
        "is_slab": _number(row, "b_mm") >= 2 * _number(row, "h_mm"),
        "test": final,
    }
    result = fs.service(member(row))
    return found | {
        "ratio": final / 1e3 / result.max_deflection,
        "first": _number(row, "deflection_initial_mm") / 1e3 / result.initial_deflection,
    }


def draw(rows: list[dict], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter, ScalarFormatter

    figure = Figure(figsize=(5, 5), layout="constrained")
    ax = figure.subplots()
    for is_slab, label, colour in ((False, "beams", "#0072b2"), (True, "slabs", "#d55e00")):
        own = [(row["test"], row["ratio"]) for row in rows if row["is_slab"] == is_slab]
        test, ratio = np.reshape(own, (-1, 2)).T
        ax.loglog(test / ratio, test, "o", markersize=4, color=colour, label=label)
    ax.axline((10, 10), (100, 100), color="0.3", linewidth=0.8)
    ax.set(title="Final deflection", xlabel="Predicted (mm)", ylabel="Test (mm)", aspect="equal")
    ax.legend(frameon=False)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
    figure.savefig(path, dpi=100)

"""The fourteen slabs that Bailey and Toh (2007) loaded to failure."""

import csv
import math
from dataclasses import dataclass
from functools import cache
from importlib import resources

from fem_slab.analyses.inputs import sheet_of
from fem_slab.slab.bars import Bars
from fem_slab.slab.loads import Pressure
from fem_slab.slab.materials import Concrete, Steel
from fem_slab.slab.slab import Slab
from fem_slab.structure import SIMPLE

# The stress block's share of the cube strength. With it the printed yield-line loads are reproduced.
_BLOCK_STRENGTH = 0.67


@dataclass(frozen=True)
class Specimen:
    """One test. Its slab carries the measured load, so a load factor is calculated over measured."""

    slab: Slab
    measured_load: float  # Pa
    deflection: float  # m, at failure
    printed_yield_line_load: float  # Pa, by Dong (2010)
    printed_enhancement: float

    @property
    def calculated_load(self) -> float:
        """By the equation, at the deflection at failure, in Pa."""
        return float(sheet_of(self.slab).pressure(self.deflection))


@cache
def specimens() -> dict[str, Specimen]:
    """The tests by name, M1 to M14."""
    text = resources.files("fem_slab").joinpath("data", "bailey-toh-2007.csv").read_text("utf-8")
    rows = csv.DictReader(line for line in text.splitlines() if not line.startswith("#"))
    return {row["name"]: _specimen(row) for row in rows}


def _specimen(row: dict[str, str]) -> Specimen:
    def mm(key: str) -> float:
        return float(row[key]) / 1e3

    long, short = mm("long_diameter"), mm("short_diameter")
    # A slab has one steel, so the short-span bars get the area that gives them their own yield force.
    strength_ratio = float(row["short_fy"]) / float(row["long_fy"])
    area = [math.pi / 4 * squared / mm("spacing") for squared in (long**2, short**2 * strength_ratio)]
    load = 1e3 * float(row["measured_load"])
    slab = Slab(
        name=row["name"],
        size=(mm("long_span"), mm("short_span")),
        thickness=mm("thickness"),
        edges=SIMPLE.word,
        concrete=Concrete(fc=_BLOCK_STRENGTH * 1e6 * float(row["fcu"])),
        steel=Steel(fy=1e6 * float(row["long_fy"])),
        bottom=Bars.model_validate(
            {"area": area, "axis": (mm("cover") + long / 2, mm("cover") + long + short / 2)}
        ),
        loads=(Pressure(pressure=load),),
    )
    printed_load = 1e3 * float(row["printed_yield_line_load"])
    return Specimen(slab, load, mm("deflection"), printed_load, float(row["printed_enhancement"]))

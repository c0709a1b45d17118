"""Rounding amounts of steel up to bars that can be ordered."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem_slab import units
from fem_slab.analyses.inputs import quantity
from fem_slab.analyses.layout.zoning import SteelZone, Zoning
from fem_slab.arrays import Floats
from fem_slab.display import SI
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.section.capacities import hand_moment
from fem_slab.slab.bars import Bars
from fem_slab.slab.slab import Slab

DIAMETERS = (0.006, 0.008, 0.010, 0.012, 0.014, 0.016, 0.020, 0.025, 0.032)
SPACINGS = (0.075, 0.100, 0.125, 0.150, 0.175, 0.200, 0.225, 0.250)
# An amount below this share of the largest is the optimiser's zero.
_NOISE = 2e-4
# EN 1992-1-1 clause 8.2: the clear distance between bars is at least their diameter, and at least this.
_CLEAR = 0.020


@dataclass(frozen=True)
class Stock:
    """The diameters and spacings to choose from, in m."""

    diameters: tuple[float, ...]
    spacings: tuple[float, ...]

    @classmethod
    def of(cls, diameters: Sequence[float | str], spacings: Sequence[float | str]) -> "Stock":
        """From a user's options."""
        lists = []
        for name, values, most in (("diameters", diameters, 0.1), ("spacings", spacings, 1.0)):
            if isinstance(values, str) or not hasattr(values, "__len__") or not len(values):
                raise InputError(
                    f'{name} = {values!r}: expected a list of lengths, such as ["10 mm", "12 mm"].'
                )
            lists.append(tuple(sorted(quantity(name, value, units.DEPTH, 1e-3, most) for value in values)))
        return cls(*lists)

    def fitting(self, thickness: float) -> list[tuple[float, float, float]]:
        """The area, diameter and spacing of each set of bars that suits a thickness, lightest first.

        Bars are at most h/8 thick and 2h apart, unless the stock has nothing so small.
        """
        found = [
            (math.pi * diameter**2 / 4 / spacing, diameter, spacing)
            for diameter in self.diameters
            if diameter <= max(thickness / 8 + 1e-9, self.diameters[0])
            for spacing in self.spacings
            if diameter + max(diameter, _CLEAR) <= spacing <= max(2 * thickness + 1e-9, self.spacings[0])
        ]
        if not found:
            raise InputError("No spacing leaves 20 mm, and a diameter, between the bars. Allow a wider one.")
        return sorted(found, key=lambda bars: (round(bars[0], 12), -bars[2]))


def within_stock(zoning: Zoning, stock: Stock) -> Floats:
    """The largest amounts that `rounded_up` can match, so that the optimiser puts the rest elsewhere."""
    slab, most = zoning.slab, np.full((len(zoning.places), 2, 2), np.inf)
    if slab.given_by_moments:
        return most
    fy, fc = slab.strengths.fy, slab.strengths.fc
    for place, own in zip(zoning.places, most, strict=True):
        axes, given = (place.stacked(name).max(axis=0) for name in ("axis", "diameter"))
        fitting = stock.fitting(thickness := place.thicknesses.min())
        for face, direction in np.argwhere(place.open):
            axis, depth = axes[face, direction], thickness - axes[face, direction]
            # At worst a bar lies inside an outer layer of its own size.
            layers = (1.5 if axis > axes[face].min() else 0.5) * given[face].any()
            moments = [
                hand_moment(area, max(depth - layers * max(diameter - given[face].min(), 0), 0), fy, fc)
                for area, diameter, _ in fitting
                if diameter / 2 <= axis and area <= 2 * axis
            ]
            lost = max(depth**2 - 2 * max(moments, default=0) / fc, 0)
            own[face, direction] = (1 - 1e-6) * fc / fy * (depth - math.sqrt(lost))
    return most


def rounded_up(zoning: Zoning, amounts: Floats, least: Floats, stock: Stock) -> Slab:
    """The slab with bars, or with moments of three digits, that are everywhere at least as strong."""
    amounts = np.where(amounts > _NOISE * amounts.max(), amounts, least)
    if zoning.slab.given_by_moments:
        step = 10.0 ** (math.floor(math.log10(amounts.max())) - 2)
        return zoning.with_amounts(step * np.ceil(amounts / step * (1 - 1e-12)))
    return zoning.with_bars(
        [
            [_bars(zoning.slab, place, face, own[face], low[face], stock) for face in range(2)]
            for place, own, low in zip(zoning.places, amounts, least, strict=True)
        ]
    )


def _bars(slab: Slab, place: SteelZone, face: int, areas: Floats, least: Floats, stock: Stock) -> Bars:
    """The lightest bars of one face. Their cover stays, so thicker bars lie deeper and must make it up."""
    if not areas.any():
        return Bars(area=0)
    axes, diameters = (place.stacked(name).max(axis=0)[face] for name in ("axis", "diameter"))
    materials, thicknesses = (slab.strengths.fy, slab.strengths.fc), place.thicknesses
    callouts, placed, outer_layer = ["0", "0"], axes.copy(), 0.0
    for direction in np.argsort(axes, kind="stable"):
        if not areas[direction]:
            continue
        needed = np.array(
            [hand_moment(areas[direction], h - axes[direction], *materials) for h in thicknesses]
        )
        cover = max(axes[direction] - diameters[direction] / 2, outer_layer)
        for area, diameter, spacing in stock.fitting(thicknesses.min()):
            axis = cover + diameter / 2 if diameters.any() else axes[direction]
            moments = np.array([hand_moment(area, h - axis, *materials) for h in thicknesses])
            fits = diameter / 2 <= axis < thicknesses.min() - diameter / 2 and area <= 2 * axis
            if fits and area >= least[direction] and (moments >= needed * (1 - 1e-9)).all():
                callouts[direction], placed[direction] = f"{1e3 * diameter:g}@{1e3 * spacing:g}", axis
                break
        else:
            raise NoAnswerError(
                f"No bars give the {SI(areas[direction], 'bar area', 3)} that the slab needs. "
                "Thicken it, or allow other diameters or closer spacings."
            )
        # Where one direction is given inside the other, it stays clear of it.
        outer_layer = axis + diameter / 2 if axes[0] != axes[1] else 0.0
    bars = Bars(bars=callouts, axis=placed.round(9).tolist())
    return bars.by_cover() if diameters.any() else bars

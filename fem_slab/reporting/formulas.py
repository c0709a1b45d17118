"""The equivalent materials and the hand moments, worked out so that a calculator can follow.

Each value is the one that the analyses use; only its formula is written here.
"""

from collections.abc import Iterator

from fem_slab.reporting.blocks import Formulas
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.section.equivalent import Layer, layers, mohr_coulomb, shear_gain
from fem_slab.slab.bars import Face
from fem_slab.slab.slab import Slab
from fem_slab.structure.plan import Part

Row = tuple[str, str, str, str]
_MPA, _GPA = 1e6, 1e9


def _n(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def plain_concrete(slab: Slab) -> Formulas:
    """What holds in every zone."""
    concrete, steel = slab.concrete, slab.steel
    assert concrete and steel
    fc, ft, modulus = (
        _n(concrete.fc / _MPA),
        _n(concrete.tensile_strength / _MPA),
        _n(concrete.modulus / _GPA),
    )
    cohesion, tan_phi = mohr_coulomb(concrete.fc, concrete.tensile_strength)
    moduli = f"{_n(steel.E / _GPA)} / (2 × (1 + {_n(steel.poisson)})) / (0.4 × {modulus})"
    rows = [
        *[("ft, by default", "0.21·fc^(2/3)", f"0.21 × {fc}^(2/3)", f"{ft} MPa")] * (concrete.ft is None),
        *[("Ec, by default", "22·((fc + 8)/10)^0.3", f"22 × (({fc} + 8) / 10)^0.3", f"{modulus} GPa")]
        * (concrete.E is None),
        ("c₀, eq. 13", "√(fc·ft)/2", f"√({fc} × {ft}) / 2", f"{_n(cohesion / _MPA)} MPa"),
        ("tan φ₀, eq. 13", "(fc − ft)/(2√(fc·ft))", f"({fc} − {ft}) / (2 × √({fc} × {ft}))", _n(tan_phi)),
        ("Gs/Gc", "Es/(2(1 + νs))/(0.4·Ec)", moduli, _n(shear_gain(1, concrete, steel))),
    ]
    return Formulas("Plain concrete", rows)


def section(slab: Slab, part: Part, shear_strength: float) -> Iterator[Formulas]:
    """The reinforced layers of one part, its shear strength, and its moments by the hand formula."""
    bottom, _, top = stack = layers(slab, part)
    for layer, face in ((bottom, part.bottom), (top, part.top)):
        if layer.reinforced:
            yield Formulas(f"The {layer.name} layer", list(_layer(slab, part, layer, face)))
    terms = [
        f"{_n(1e3 * each.thickness)} × {_n(each.cohesion / _MPA)} / √(1 + {_n(each.tan_phi)}²)"
        for each in stack
    ]
    shear = ("V", "Σ t·c·cos φ", " + ".join(terms), f"{_n(shear_strength / 1e3)} kN/m")
    yield Formulas(
        "The section's shear strength, and its moments by the hand formula", [shear, *_moments(slab, part)]
    )


def _layer(slab: Slab, part: Part, layer: Layer, face: Face) -> Iterator[Row]:
    concrete, steel = slab.concrete, slab.steel
    assert concrete and steel and part.thickness
    depth = _n(1e3 * layer.thickness)
    axes = [_n(1e3 * axis) for axis, area in zip(face.axis, face.area, strict=True) if area]
    twice = f"2 × {axes[0]}" if len(set(axes)) == 1 else " + ".join(axes)
    yield "Thickness t", "min(2·axis, h/2)", f"min({twice}, {_n(1e3 * part.thickness)} / 2)", f"{depth} mm"
    alike = layer.ratio.x == layer.ratio.y
    for name, area, ratio in list(zip("xy", face.area, layer.ratio, strict=True))[: 1 if alike else 2]:
        yield "Ratio r" + ("" if alike else name), "As/t", f"{_n(1e6 * area)} / (1000 × {depth})", _n(ratio)
    least, mean = _n(min(layer.ratio)), _n(sum(layer.ratio) / 2)
    r_least, r_mean = ("r", "r") if alike else ("r_min", "r_mean")
    cohesion, tan_phi = mohr_coulomb(concrete.fc, concrete.tensile_strength)
    gain = f"(1 + ({_n(shear_gain(1, concrete, steel))} − 1) × {least})"
    formula = f"(1 + (Gs/Gc − 1)·{r_least})"
    yield "c, eq. 17", f"c₀·{formula}", f"{_n(cohesion / _MPA)} × {gain}", f"{_n(layer.cohesion / _MPA)} MPa"
    yield "tan φ, eq. 17", f"tan φ₀·{formula}", f"{_n(tan_phi)} × {gain}", _n(layer.tan_phi)
    pulling = f"{_n(min(ratio for ratio in layer.ratio if ratio))} × {_n(steel.fy / _MPA)}"
    yield "ft, eq. 18", f"{r_least if all(layer.ratio) else 'r'}·fy", pulling, f"{_n(layer.ft / _MPA)} MPa"
    for name, symbols, (symbol, share), values, scale, unit in (
        ("fc", ("fc", "fy"), (r_least, least), (concrete.fc, steel.fy, layer.fc), _MPA, "MPa"),
        ("E", ("Ec", "Es"), (r_mean, mean), (concrete.modulus, steel.E, layer.E), _GPA, "GPa"),
        (
            "Density",
            ("ρc", "ρs"),
            (r_mean, mean),
            (concrete.density, steel.density, layer.density),
            1,
            "kg/m³",
        ),
    ):
        plain, bars, mixed = (_n(value / scale) for value in values)
        formula = f"(1 − {symbol})·{symbols[0]} + {symbol}·{symbols[1]}"
        yield f"{name}, eq. 24", formula, f"(1 − {share}) × {plain} + {share} × {bars}", f"{mixed} {unit}"


def _moments(slab: Slab, part: Part) -> Iterator[Row]:
    assert slab.concrete and slab.steel and part.thickness
    fc, fy = _n(slab.concrete.fc / _MPA), _n(slab.steel.fy / _MPA)
    areas, axes = (*part.bottom.area, *part.top.area), (*part.bottom.axis, *part.top.axis)
    for name, area, axis, moment in zip(FACE_LABELS, areas, axes, hand_moments(slab, part), strict=True):
        depth = part.thickness - axis
        force, d = f"{_n(1e3 * area)} × {fy}", _n(1e3 * depth)
        formula, filled = "As·fy·(d − As·fy/(2·fc))", f"{force} × ({d} − {force} / (2 × {fc})) / 1000"
        if area * slab.steel.fy > slab.concrete.fc * depth:
            formula, filled = "fc·d²/2, all of d in compression", f"{fc} × {d}² / 2 / 1000"
        if area:
            yield f"m, {name}", formula, filled, f"{_n(moment / 1e3)} kN·m/m"

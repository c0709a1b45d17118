"""The equivalent materials and the hand moments, worked out so that a calculator can follow.

Each value is the one that the analyses use; only its formula is written here.
"""

from collections.abc import Iterable, Iterator

from fem_slab.display import SI, Kind
from fem_slab.reporting.blocks import Formulas
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.section.equivalent import Layer, layers, mohr_coulomb, shear_gain
from fem_slab.slab.slab import Slab
from fem_slab.structure import Face, Part

Row = tuple[str, str, str, str]


def _n(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _mpa(value: float) -> str:
    return _n(SI.value(value, "stress"))


def _mm(value: float) -> str:
    return _n(SI.value(value, "depth"))


def plain_concrete(slab: Slab) -> Formulas:
    """What holds in every zone."""
    assert slab.concrete
    concrete, steel = (part := slab.plan_of_all_cases.parts[0]).concrete, part.steel
    fc = _mpa(concrete.fc)
    ft = _mpa(concrete.tensile_strength)
    modulus = _n(SI.value(concrete.modulus, "modulus"))
    cohesion, tan_phi = mohr_coulomb(concrete.fc, concrete.tensile_strength)
    moduli = f"{_n(SI.value(steel.E, 'modulus'))} / (2 × (1 + {_n(steel.poisson)})) / (0.4 × {modulus})"
    rows = []
    if slab.concrete.ft is None and not slab.code:
        rows.append(("ft, by default", "0.21·fc^(2/3)", f"0.21 × {fc}^(2/3)", f"{ft} MPa"))
    if slab.concrete.E is None and not slab.code:
        filled = f"22 × (({fc} + 8) / 10)^0.3"
        rows.append(("Ec, by default", "22·((fc + 8)/10)^0.3", filled, f"{modulus} GPa"))
    rows += [
        ("c₀, eq. 13", "√(fc·ft)/2", f"√({fc} × {ft}) / 2", f"{_mpa(cohesion)} MPa"),
        ("tan φ₀, eq. 13", "(fc − ft)/(2√(fc·ft))", f"({fc} − {ft}) / (2 × √({fc} × {ft}))", _n(tan_phi)),
        ("Gs/Gc", "Es/(2(1 + νs))/(0.4·Ec)", moduli, _n(shear_gain(1, concrete, steel))),
    ]
    return Formulas("Plain concrete", rows)


def section(part: Part, shear_strength: float) -> Iterator[Formulas]:
    """The reinforced layers of one part, its shear strength, and its moments by the hand formula."""
    bottom, _, top = stack = layers(part)
    for layer, face in ((bottom, part.bottom), (top, part.top)):
        if layer.reinforced:
            yield Formulas(f"The {layer.name} layer", list(_layer(part, layer, face)))
    terms = [f"{_mm(each.thickness)} × {_mpa(each.cohesion)} / √(1 + {_n(each.tan_phi)}²)" for each in stack]
    shear = ("V", "Σ t·c·cos φ", " + ".join(terms), f"{SI(shear_strength, 'line load')}")
    yield Formulas(
        "The section's shear strength, and its moments by the hand formula", [shear, *_moments(part)]
    )


def _layer(part: Part, layer: Layer, face: Face) -> Iterator[Row]:
    concrete, steel = part.concrete, part.steel
    assert part.thickness
    depth = _mm(layer.thickness)
    axes = [_mm(axis) for axis, area in zip(face.axis, face.area, strict=True) if area]
    twice = f"2 × {axes[0]}" if len(set(axes)) == 1 else " + ".join(axes)
    yield "Thickness t", "min(2·axis, h/2)", f"min({twice}, {_mm(part.thickness)} / 2)", f"{depth} mm"
    alike = layer.ratio.x == layer.ratio.y
    for name, area, ratio in list(zip("xy", face.area, layer.ratio, strict=True))[: 1 if alike else 2]:
        filled = f"{_n(SI.value(area, 'bar area'))} / (1000 × {depth})"
        yield "Ratio r" if alike else f"Ratio r{name}", "As/t", filled, _n(ratio)
    least, mean = _n(min(layer.ratio)), _n(sum(layer.ratio) / 2)
    r_least, r_mean = ("r", "r") if alike else ("r_min", "r_mean")
    cohesion, tan_phi = mohr_coulomb(concrete.fc, concrete.tensile_strength)
    gain = f"(1 + ({_n(shear_gain(1, concrete, steel))} − 1) × {least})"
    formula = f"(1 + (Gs/Gc − 1)·{r_least})"
    yield "c, eq. 17", f"c₀·{formula}", f"{_mpa(cohesion)} × {gain}", f"{_mpa(layer.cohesion)} MPa"
    yield "tan φ, eq. 17", f"tan φ₀·{formula}", f"{_n(tan_phi)} × {gain}", _n(layer.tan_phi)
    pulling = f"{_n(min(ratio for ratio in layer.ratio if ratio))} × {_mpa(steel.fy)}"
    yield "ft, eq. 18", f"{r_least if all(layer.ratio) else 'r'}·fy", pulling, f"{_mpa(layer.ft)} MPa"
    yield _mixed("fc", ("fc", "fy", r_least), least, (concrete.fc, steel.fy, layer.fc), "stress")
    yield _mixed("E", ("Ec", "Es", r_mean), mean, (concrete.modulus, steel.E, layer.E), "modulus")
    densities = (concrete.density, steel.density, layer.density)
    yield _mixed("Density", ("ρc", "ρs", r_mean), mean, densities, "density")


def _mixed(name: str, symbols: tuple[str, str, str], share: str, values: Iterable[float], kind: Kind) -> Row:
    """The rule of mixtures, from the values of the concrete, the steel and the layer."""
    concrete, steel, ratio = symbols
    plain, bars, mixed = (_n(SI.value(value, kind)) for value in values)
    formula = f"(1 − {ratio})·{concrete} + {ratio}·{steel}"
    filled = f"(1 − {share}) × {plain} + {share} × {bars}"
    return f"{name}, eq. 24", formula, filled, f"{mixed} {SI.unit(kind)}"


def _moments(part: Part) -> Iterator[Row]:
    assert part.thickness
    fc, fy = _mpa(part.concrete.fc), _mpa(part.steel.fy)
    areas, axes = (*part.bottom.area, *part.top.area), (*part.bottom.axis, *part.top.axis)
    for name, area, axis, moment in zip(FACE_LABELS, areas, axes, hand_moments(part), strict=True):
        depth = part.thickness - axis
        force, d = f"{_mm(area)} × {fy}", _mm(depth)
        formula, filled = "As·fy·(d − As·fy/(2·fc))", f"{force} × ({d} − {force} / (2 × {fc})) / 1000"
        if area * part.steel.fy > part.concrete.fc * depth:
            formula, filled = "fc·d²/2, all of d in compression", f"{fc} × {d}² / 2 / 1000"
        if area:
            yield f"m, {name}", formula, filled, f"{SI(moment, 'moment')}"

"""Reading quantities such as "13.8 MPa". Everything past this module is in SI."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Any

# Pint's full registry takes longer to load than a hand calculation takes to run. These names are in
# lower case and have no prefixes, so "MPa" and "mpa" are one unit and neither is a millipascal.
_DEFINITIONS = """
m = [length] = metre = meter
kg = [mass]
s = [time]
day = 86400 s = days = d
week = 7 day = weeks
year = 365.25 day = years = yr
month = year / 12 = months
rad = [angle] = radian = radians
deg = 0.017453292519943295 rad = degree = degrees
percent = 0.01
mm = 1e-3 m
cm = 1e-2 m
inch = 0.0254 m = in = inches
ft = 12 inch = foot = feet
t = 1000 kg = tonne
lb = 0.45359237 kg = lbs
n = kg * m / s ** 2
kn = 1e3 n
mn = 1e6 n
lbf = 9.80665 lb * m / s ** 2
kip = 1e3 lbf = kips
kgf = 9.80665 n
tf = 1e3 kgf
pa = n / m ** 2
kpa = 1e3 pa
mpa = 1e6 pa
gpa = 1e9 pa
psi = lbf / inch ** 2
ksi = 1e3 psi
psf = lbf / ft ** 2
ksf = 1e3 psf
plf = lbf / ft
klf = 1e3 plf
pcf = lb / ft ** 3
pci = lbf / inch ** 3
kcf = kip / ft ** 3
nm = n * m
nmm = n * mm
knm = kn * m
mnm = mn * m
"""
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_UNIT = re.compile(r"[a-z]+(\^-?\d)?([*/][a-z]+(\^-?\d)?)*")
_SPELLINGS = str.maketrans({"·": "*", "⋅": "*", ".": "*", "%": "percent", "°": "deg", "'": "ft", '"': "in"})
_FEET_AND_INCHES = re.compile(r"""(\d{1,9})\s*(?:ft\.?|')[\s-]*(\d+\.?\d*)\s*(?:in\.?|")""", re.IGNORECASE)
_AMERICAN = re.compile(r"""(?<![a-z])(in|inch|inches|ft|foot|feet)\.?$|['"]$""", re.IGNORECASE)
_SIGNS = str.maketrans("−⁄′’”", "-/''\"")
_POWER = re.compile(r"^(?:([-+]?[\d.]+) ?[×x*·] ?)?10\^([-+]?\d+)")
_FRACTION = re.compile(r"(?<![\d.^/])(?:(\d{1,9})[ -]+)?(\d{1,3})/([1-9]\d{0,2})(?![\d.])")
GRAVITY = 9.80665

# The commonest units need no registry at all. Each has its size and the SI unit that it is a multiple of.
COMMON = {
    "percent": (0.01, ""),
    "m": (1.0, "m"),
    "mm": (1e-3, "m"),
    "kpa": (1e3, "Pa"),
    "mpa": (1e6, "Pa"),
    "gpa": (1e9, "Pa"),
    "kn/m^2": (1e3, "Pa"),
    "n/mm^2": (1e6, "Pa"),
    "kn": (1e3, "N"),
    "kn/m": (1e3, "N/m"),
    "kn*m": (1e3, "N*m"),
    "kn*m/m": (1e3, "N*m/m"),
    "knm/m": (1e3, "N*m/m"),
    "mm^2/m": (1e-6, "m^2/m"),
    "kg/m^3": (1.0, "kg/m^3"),
}


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity: its name, its SI unit, and the units that engineers mostly and otherwise write."""

    name: str
    si: str
    usual: str
    others: tuple[str, ...] = ()


LENGTH = Dimension("length", "m", "m")
DEPTH = Dimension("length", "m", "mm")
STRESS = Dimension("stress", "Pa", "MPa", ("psi", "kPa"))
MODULUS = Dimension("stress", "Pa", "GPa", ("MPa", "psi"))
PRESSURE = Dimension("pressure", "Pa", "kPa")
FORCE = Dimension("force", "N", "kN")
LINE_LOAD = Dimension("force per length", "N/m", "kN/m")
MOMENT = Dimension("moment per width", "N*m/m", "kN*m/m")
BAR_AREA = Dimension("bar area per width", "m^2/m", "mm^2/m")
STIFFNESS = Dimension("bending stiffness", "N*m", "kN*m")
DENSITY = Dimension("density", "kg/m^3", "kg/m^3", ("kN/m^3", "pcf"))
WHOLE_MOMENT = Dimension("moment", "N*m", "kN*m")
SUBGRADE = Dimension("modulus of subgrade reaction", "N/m^3", "MN/m^3", ("pci",))
AREA = Dimension("area", "m^2", "mm^2")
TIME = Dimension("time", "s", "days", ("years",))
ANGLE = Dimension("angle", "rad", "deg")
RATIO = Dimension("ratio", "", "%")
FACTOR = Dimension("factor", "", "")


def to_si(value: object, dimension: Dimension) -> float:
    """A bare number as it is, or a string with a unit in SI. Raises ValueError with the cause."""
    if isinstance(value, str):
        number = _read(_plain(value), dimension)
    elif isinstance(value, Real) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
    else:
        raise ValueError(f'expected a {dimension.name}, such as "5 {dimension.usual}"')
    if not math.isfinite(number):
        raise ValueError("expected a finite number")
    return number


def is_in_feet_or_inches(value: object) -> bool:
    """Whether a length, or the first of some nested ones, is written so."""
    while isinstance(value, list | tuple) and value:
        value = value[0]
    return isinstance(value, str) and bool(_AMERICAN.search(value.strip()))


def _plain(text: str) -> str:
    """With "7½", "7 1/2" and "2×10³" as decimals. Normalising alone would make them 71/2 and 2×103."""
    text = re.sub(r"(?<=\d)(?=[⁺⁻⁰¹²³⁴-⁹])", "^", re.sub("(?=[¼-¾⅐-⅞])", " ", text[:200]))
    text = unicodedata.normalize("NFKC", text.replace("″", '"')).translate(_SIGNS).strip()
    text = _POWER.sub(lambda match: f"{match[1] or 1}e{match[2]}", text)
    return _FRACTION.sub(lambda match: repr(int(match[1] or 0) + int(match[2]) / int(match[3])), text)


def _read(text: str, dimension: Dimension) -> float:
    if re.search(r"\d,\d", text):
        raise ValueError("a comma in a number is ambiguous; write 1500 or 1.5")
    if both := _FEET_AND_INCHES.fullmatch(text):
        text = f"{12 * int(both[1]) + float(both[2])} in"
    match = _QUANTITY.fullmatch(text)
    if match is None:
        raise ValueError(f'expected a number and a unit, such as "5 {dimension.usual}"')
    number, unit = match.groups()
    if not unit:
        return float(number)
    # Fifteen digits drop the noise of the product, so "150 mm" and 0.15 are the same slab.
    scale = _scale(unit, dimension)
    return float(number if scale == 1 else f"{float(number) * scale:.15g}")


@cache
def _scale(unit: str, dimension: Dimension) -> float:
    """The size of a unit in SI."""
    spelled = _spelled(unit)
    if spelled in COMMON and COMMON[spelled][1] == dimension.si:
        return COMMON[spelled][0]
    names = re.findall(r"[a-z]+", spelled)
    if len(names) > 8 or not _UNIT.fullmatch(spelled) or not all(name in _registry() for name in names):
        raise ValueError(f"{unit[:20]} is not a known unit; use {dimension.usual}, for example")
    # Engineers weigh concrete in kN/m³, and their pound is a force.
    readings = [spelled, f"{spelled}*kg/kgf" if dimension is DENSITY else re.sub(r"\blbs?\b", "lbf", spelled)]
    wanted = _registry().Quantity(1.0, _spelled(dimension.si or "%")).dimensionality
    for reading in readings:
        quantity = _registry().Quantity(1.0, reading).to_root_units()
        if quantity.dimensionality == wanted:
            return float(quantity.magnitude)
    raise ValueError(f"{unit} is not a unit of {dimension.name}; use {dimension.usual}, for example")


def _spelled(unit: str) -> str:
    """A unit in the registry's spelling: "kN m/m²" is kn*m/m^2."""
    spelled = " ".join(
        re.sub(r"\.(?= ?/|$)", "", unit.lower()).replace("**", "^").translate(_SPELLINGS).split()
    )
    spelled = re.sub(r" ?([*/^]) ?", r"\1", spelled)
    spelled = re.sub(r"(?<=[a-z])[ -](?=[a-z])", "*", spelled)
    return re.sub(r"(?<=[a-z])(\d)", r"^\1", spelled)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS.strip().splitlines())

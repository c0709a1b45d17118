"""The SI unit of each number that an analysis gives, by the name of its column."""

from fnmatch import fnmatchcase
from functools import lru_cache

_FACTORS = "*load_factor *reduction_factor error_estimate elements mirrors imbalance *_share *_near_lines"
# The first pattern that fits decides. A ratio, a share and a factor have no unit.
_PATTERNS = [
    ("N", "reactions.* total_load loads.*.total"),
    ("m", "length*.* anchorage.* provide.* parameters.* extent*"),
    ("", "lower_by_case.* saving *.shear_ratio"),
    ("N*m/m", "edge_moments.*"),
    ("", f"{_FACTORS} coefficient*.* ratio* least_total_ratio* lower upper gap excess residual* shares.*"),
    ("", "*poisson *tan_phi span_ratio panels difference enhancement zone"),
    ("m^2", "area"),
    ("m^2/m", "area*"),
    ("N*m/m", "moment* *_moment.* centre.m? sagging.* hogging.* twisting"),
    ("m", "*deflection deflection_* centre.w at[[]* averaging_length band *.thickness"),
    ("Pa", "*pressure pressure_* *_tension *.E *.cohesion *.fc *.ft"),
    ("kg/m^3", "*.density"),
    ("N/m", "shear_strength"),
    ("N*m", "stiffness.*"),
]
# These hold further keys of the same kinds.
_HOLDERS = ("collapse", "comparison", "check", "searched", "finite_elements", "first_yield", "own_face")


@lru_cache(maxsize=4096)
def result_unit(name: str, by_moments: bool) -> str | None:
    """The unit, which is "" for a pure number and None for a name that is not known."""
    head, _, rest = name.partition(".")
    if head in _HOLDERS and rest:
        return result_unit(rest, by_moments)
    if head == "zones":
        return result_unit(rest.partition(".")[2], by_moments)
    if head == "required":
        return "N*m/m" if by_moments else ""
    if head in ("least", "provided", "uniform", "given"):  # A layout's amounts in a zone, and its totals.
        return ("N*m/m" if by_moments else "m^2/m") if rest else "N*m^2" if by_moments else "m^3"
    fitting = (unit for unit, patterns in _PATTERNS for each in patterns.split() if fnmatchcase(name, each))
    return next(fitting, None)

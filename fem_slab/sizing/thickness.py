"""The least thickness at which a design succeeds."""

import math
from collections.abc import Callable
from typing import NoReturn

from fem_slab.errors import NoAnswerError
from fem_slab.progress import Progress, SoFar, indented
from fem_slab.slab.slab import Slab

Design = Callable[[Slab, Progress], object]
_THICKEST = 4  # times the slab's own


class TooThinError(NoAnswerError):
    """No bars and links pass at this thickness. Its arguments are why, and the utilisation that is left."""

    thickness: float | None = None
    """The least at which a design succeeds, in m, once that has been looked for."""

    def reason(self) -> str:
        return f"At this thickness no bars and links carry the load. {self.args[0]}"


def thickened(slab: Slab, thickness: float) -> Slab:
    """The slab with this thickness. A zone that has its own grows by as much."""
    assert slab.thickness
    extra = thickness - slab.thickness
    zones = [
        zone.replace(thickness=zone.thickness + extra) if zone.thickness else zone for zone in slab.zones
    ]
    return slab.replace(thickness=thickness, zones=zones)


def refuse_with_thickness(slab: Slab, error: TooThinError, design: Design, progress: Progress) -> NoReturn:
    """Raise the error again, with the least thickness at which the design succeeds."""
    thickness = _least_thickness(slab, error.args[1], design, progress)
    if thickness is None:
        advice = f"Nor do any at {_THICKEST} times the thickness. Widen the supports, or add some."
    else:
        zones = ", with each zone thicker by as much" if any(zone.thickness for zone in slab.zones) else ""
        advice = f"The least thickness at which design succeeds is {slab.show(thickness, 'depth')}{zones}."
    refusal = TooThinError(f"{error.args[0]} {advice}", error.args[1])
    refusal.thickness = thickness
    raise refusal from None


def _least_thickness(slab: Slab, utilisation: float, design: Design, progress: Progress) -> float | None:
    """In steps of 10 mm or half an inch. The steps double until one succeeds, and then they are halved."""
    assert slab.thickness
    step = 0.0127 if slab.show.american else 0.01
    fails = math.floor(slab.thickness / step + 1e-6)
    most = _THICKEST * (fails + 1)
    succeeds = None
    progress(SoFar("too thin as it is"))
    # No resistance grows faster than the square of the depth.
    stride = max(round(fails * (math.sqrt(utilisation) - 1)), 1)
    while succeeds is None or succeeds - fails > 1:
        if fails >= most:
            return None
        steps = min(fails + stride, most) if succeeds is None else (fails + succeeds) // 2
        thickness = round(steps * step, 6)
        progress(f"Trying a thickness of {slab.show(thickness, 'depth')}")
        try:
            design(thickened(slab, thickness), indented(progress))
            succeeds = steps
            progress(SoFar(f"too thin as it is; a design succeeds at {slab.show(thickness, 'depth')}"))
        except NoAnswerError:
            fails = steps
            stride *= 2
    return round(succeeds * step, 6)

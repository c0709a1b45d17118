"""The sections on what the numbers rest on: the assumptions, the version and the case file."""

import datetime
import platform
from collections.abc import Iterator
from importlib import metadata
from typing import Any

import fem_slab
from fem_slab.analyses.ranges import section_name
from fem_slab.reporting.blocks import Block, Listing
from fem_slab.results import Table
from fem_slab.slab.slab import Slab

_LIBRARIES = ("numpy", "scipy", "scikit-fem", "rslab", "shapely")


def assumption_blocks(slab: Slab) -> Iterator[Block]:
    """Those that apply to this slab."""
    strain = (
        "Every bar may yield."
        if slab.arches
        else "Plastic moments follow from strain compatibility, with crushing at 3.5 ‰."
    )
    sliding = "Edges slide in their plane, " + (
        "but parts of the slab arch against each other." if slab.arching else "and the slab does not arch."
    )
    section = (
        "The moments obey Nielsen's criterion. Shear and punching are not checked."
        if slab.given_by_moments
        else f"The verdict counts {section_name(slab)}. {strain} Concrete has no tensile strength, "
        "bars are fully anchored, and there are no stirrups."
    )
    restraint = "Clamped edges are held in their plane, so the slab arches." if slab.restrained else sliding
    rows = [
        (
            "Factors",
            "Strengths and loads are used as given. No partial factor has been applied to them here.",
        ),
        ("Plasticity", "The slab is perfectly plastic, and ductile enough for a mechanism to form."),
        ("Section", section),
        ("Deflections", "They are small, so there is no tensile membrane action."),
        ("Supports", f"They are rigid, and can pull as well as push. {restraint}"),
        ("Clamped edges", "They fail at the slab's own plastic moment."),
        (
            "Signs",
            "Loads act downward. Tension and sagging are positive. Bars in x run along x and resist mx.",
        ),
        (
            "Errors",
            "The load factor and yield lines overstate the load. Only a lower bound is on the safe side.",
        ),
        (
            "Not checked",
            "Deflection and cracking in service, minimum steel, anchorage, fire, fatigue, and the supports.",
        ),
    ]
    yield Table(rows)


def version_blocks(slab: Slab, options: dict[str, Any]) -> Iterator[Block]:
    """What it takes to get the same numbers again."""
    installed = (name for name in _LIBRARIES if any(metadata.distributions(name=name)))
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in installed)
    rows = [
        ("Program", f"fem-slab {fem_slab.__version__}"),
        ("Runs on", f"Python {platform.python_version()} on {platform.system()}, with {libraries}"),
        (
            "Options",
            ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in options.items() if value),
        ),
        ("Date", datetime.date.today().isoformat()),
    ]
    if source := slab.mesh or slab.drawing:
        rows.append(("Plan file", f"{source.path.name}, with the CRC-32 checksum {source.checksum:08x}"))
    yield Table(rows)


def case_blocks(text: str, as_written: bool) -> Iterator[Block]:
    """The user's own file, or one that gives the same slab."""
    if not as_written:
        yield "The slab was described in Python. This case file gives the same slab, in SI."
    yield Listing(text)

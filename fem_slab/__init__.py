"""Collapse analysis of reinforced-concrete slabs.

Describe a `Slab`, or read one with `read_case`, and pass it to `collapse`, `design` or `yield_line`.
"""

import importlib
from typing import Any

__version__ = "0.2.0"

# Each name loads its module on first use, so that a hand calculation never waits for the finite elements.
_PUBLIC = {
    "analyses.bounds.analysis": ["bounds"],
    "analyses.check.analysis": ["check"],
    "analyses.layout.analysis": ["layout"],
    "analyses.collapse.analysis": ["collapse"],
    "analyses.design.analysis": ["design"],
    "analyses.load_deflection": ["load_deflection"],
    "analyses.materials": ["materials"],
    "analyses.cutoff.analysis": ["cutoff"],
    "analyses.membrane.analysis": ["membrane"],
    "analyses.waffle.analysis": ["waffle"],
    "analyses.yield_line.analysis": ["yield_line"],
    "analyses.plan": ["plan"],
    "analyses.elastic.analysis": ["elastic"],
    "errors": ["InputError", "NoAnswerError", "SlabError", "SolverError"],
    "parametric.spreadsheet": ["write_table"],
    "parametric.study": ["study"],
    "pictures.design_chart": ["design_chart"],
    "pictures.mechanism_maps": ["mechanism_maps"],
    "reporting.page": ["report"],
    "slab.bars": ["Bars"],
    "slab.beams": ["Beam"],
    "slab.codes": ["Code", "Project"],
    "slab.edges": ["Edge"],
    "slab.case": ["read_case", "write_case"],
    "slab.features": ["Column", "Ground", "Opening", "Wall", "Zone"],
    "slab.loads": ["Force", "LineLoad", "Pressure", "SelfWeight", "Vehicle"],
    "slab.materials": ["Concrete", "Steel"],
    "slab.pattern": ["Pattern", "Region"],
    "slab.ribs": ["Ribs"],
    "slab.slab": ["Slab"],
    "slab.stiffness": ["Stiffness"],
}
_MODULE_OF = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'fem_slab' has no attribute {name!r}")
    return getattr(importlib.import_module(f"fem_slab.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""Collapse analysis of reinforced-concrete slabs.

Describe a `Slab`, or read one with `read_case`, and pass it to `collapse`, `design`, `check` or
`yield_line`. A quantity is a number in SI or a text with its unit, and every number that comes back is in SI.
"""

import lazy_loader

__version__ = "0.5.0"

# Each name loads its module on first use, so that a hand calculation never waits for the finite elements.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""What a slab means, worked out once. Meshes, models and hand methods see this, and never a `Slab`."""

from fem_slab.structure.heads import Head
from fem_slab.structure.loading import Choice, Combination, PlacedLoad, Route
from fem_slab.structure.plan import Plan, Rectangle
from fem_slab.structure.sections import FACES, NONE, SQUARE, XY, BarSteel, Face, Links, Part, PlainConcrete
from fem_slab.structure.supports import (
    CLAMPED,
    COLUMN,
    FREE,
    MIRROR,
    RESTING,
    SIDES,
    SIMPLE,
    BeamBars,
    BeamHinge,
    BeamRun,
    Bearing,
    Restraint,
    Support,
    Which,
)

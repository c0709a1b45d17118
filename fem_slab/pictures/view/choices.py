"""The choices of field, layer and clipping plane in a view."""

from dataclasses import dataclass

from fem_slab import units
from fem_slab.analyses.inputs import choice, quantity
from fem_slab.errors import BadValueError, suggestion
from fem_slab.models.fields import Fields
from fem_slab.structure import Plan

LAYERS = ("all", "bottom", "core", "top")
# A plate has no layers to take apart, but it knows what each of them does.
PLATE_LAYERS = {
    "bottom": "plastic_strain_increment_bottom",
    "core": "plastic_shear_increment",
    "top": "plastic_strain_increment_top",
}
_NOT_SHOWN = ("layer", PLATE_LAYERS["bottom"], PLATE_LAYERS["top"])


@dataclass(frozen=True)
class Clip:
    """A plane that cuts away the side that its normal points to."""

    origin: tuple[float, ...]
    normal: tuple[float, ...]


def field_names(fields: Fields) -> list[str]:
    """The fields to offer."""
    every = fields.cell_data | fields.point_data
    return [name for name, values in every.items() if values.ndim == 1 and name not in _NOT_SHOWN]


def read_field(name: str, fields: Fields) -> str:
    """The name of one of the scalar fields."""
    spelled = str(name).strip().lower().replace("-", "_")
    values = (fields.cell_data | fields.point_data).get(spelled)
    if values is None or values.ndim != 1:
        raise BadValueError("field", name, suggestion(spelled, field_names(fields)))
    return spelled


def read_layer(layer: str) -> str:
    """One of LAYERS."""
    return choice("layer", layer, LAYERS)


def has_layers(fields: Fields, field: str) -> bool:
    """Whether this field differs from layer to layer."""
    is_strain = field == "plastic_strain_increment" and PLATE_LAYERS["top"] in fields.cell_data
    return is_strain or "layer" in fields.cell_data


def read_clip(clip: str, plan: Plan) -> Clip:
    """ "x" or "y" cuts through the middle, and "x = 2 m" there. The side nearer the camera goes."""
    name, _, place = str(clip).partition("=")
    axis = "xy".index(choice("clip", name, ("x", "y")))
    x0, y0, x1, y1 = plan.outline.bounds
    origin, normal = [(x0 + x1) / 2, (y0 + y1) / 2, 0.0], [0.0, 0.0, 0.0]
    if place.strip():
        low, high = (x0, x1) if axis == 0 else (y0, y1)
        origin[axis] = quantity("clip", place.strip(), units.LENGTH, low, high)
    normal[axis] = -1.0
    return Clip(tuple(origin), tuple(normal))

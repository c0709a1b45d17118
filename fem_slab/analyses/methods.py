"""The model that a user's options ask for, and whether it can take the slab."""

from typing import Any

from fem_slab import units
from fem_slab.analyses.inputs import choice, element_limit, quantity, require_plain
from fem_slab.assess.limits import proven_plate
from fem_slab.errors import InputError
from fem_slab.models.adaptive import Method
from fem_slab.models.mitc.model import MitcModel
from fem_slab.models.model import Model
from fem_slab.models.solid.model import SolidModel
from fem_slab.slab.slab import Slab


def chosen_method(
    slab: Slab, model: str, accuracy: float | str | None, mesh_size: float | str | None, max_elements: int
) -> Method:
    """MITC7 stands in for the proven plate in arching."""
    model = choice("model", model, ("plate", "mitc7", "solid"))
    if slab.other_face is False and not slab.given_by_moments and (slab.arches or model == "solid"):
        raise InputError(
            f"other_face = false cannot go with {'arching' if slab.arches else 'the solid'}, in which "
            "every bar pulls wherever it is stretched. Leave out one of the two."
        )
    if model != "plate" or slab.arches:
        route = "The solid" if model == "solid" else "MITC7, which arching needs," if slab.arches else "MITC7"
        require_plain(slab.plan_of_all_cases, route, "Use the proven plate, with no arching.")
    if model == "solid" and any(part.links.ratio for part in slab.plan_of_all_cases.parts):
        raise InputError("The solid cannot take links. Use the proven plate.")
    built: Model[Any] = SolidModel() if model == "solid" else MitcModel()
    if model == "plate" and not slab.arches:
        built = proven_plate(slab)
    if accuracy is None:
        accuracy = built.default_accuracy
    gap = quantity("accuracy", accuracy, units.RATIO, 5e-4, 0.5)
    size = None if mesh_size is None else quantity("mesh_size", mesh_size, units.LENGTH, 1e-4, 50)
    return Method(built, gap, size, element_limit(max_elements))

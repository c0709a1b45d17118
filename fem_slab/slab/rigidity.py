"""The elastic stiffness that a slab gives, or that its concrete has."""

from fem_slab.errors import BadValueError, InputError
from fem_slab.section.rigidity import Rigidity
from fem_slab.slab.materials import Concrete
from fem_slab.slab.slab import Slab
from fem_slab.structure import Part


def rigidity(slab: Slab, part: Part) -> Rigidity:
    """The slab's `stiffness`, or else that of the whole concrete section without its bars.

    A zone of another thickness scales a given stiffness with the cube of that thickness.
    """
    given, concrete = slab.stiffness, slab.concrete
    poisson = concrete.poisson if concrete else Concrete.model_fields["poisson"].default
    if given is None:
        if concrete is None or part.thickness is None:
            raise InputError(
                "The slab has no stiffness to analyse. Give its thickness and [concrete], "
                "or Dx and Dy in [stiffness]."
            )
        solid = _solid(slab.service_rules.modulus, poisson, part.thickness)
        return Rigidity.of_huber(solid, solid, poisson)
    poisson = poisson if given.poisson is None else given.poisson
    if given.depth is None:
        assert given.Dx and given.Dy
        dx, dy = given.Dx, given.Dy
    elif concrete is None:
        raise BadValueError("stiffness.depth", None, "needs [concrete] for its modulus; or give Dx and Dy")
    elif slab.thickness and max(given.depth) > slab.thickness * (1 + 1e-9):
        reason = f"is more than the slab's thickness of {1e3 * slab.thickness:g} mm"
        raise BadValueError("stiffness.depth", f"{1e3 * max(given.depth):g} mm", reason)
    else:
        dx, dy = (_solid(slab.service_rules.modulus, poisson, depth) for depth in given.depth)
    if part.thickness and not slab.thickness:
        raise BadValueError("thickness", None, "is needed to scale [stiffness] to the zones' thicknesses")
    scale = (part.thickness / slab.thickness) ** 3 if part.thickness and slab.thickness else 1.0
    return Rigidity.of_huber(scale * dx, scale * dy, poisson)


def _solid(modulus: float, poisson: float, depth: float) -> float:
    return modulus * depth**3 / (12 * (1 - poisson**2))

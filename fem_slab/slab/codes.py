"""The design code that a slab names, its grades, and the project's heading."""

import re
from dataclasses import fields
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from fem_slab import units
from fem_slab.codes.aci318 import ACI318
from fem_slab.codes.code import DesignCode, Strengths
from fem_slab.codes.en1992 import EN1992
from fem_slab.codes.gb50010 import GB50010
from fem_slab.codes.service.aci318 import ACI318Service
from fem_slab.codes.service.en1992 import EN1992Service
from fem_slab.codes.service.gb50010 import GB50010Service
from fem_slab.codes.service.rules import ServiceRules
from fem_slab.errors import BadValueError, listing
from fem_slab.slab.base import Description
from fem_slab.slab.given import Quantity
from fem_slab.slab.quantities import within

CODES: dict[str, type[DesignCode]] = {"EN 1992": EN1992, "GB 50010": GB50010, "ACI 318": ACI318}
IN_SERVICE: dict[str, type[ServiceRules]] = {
    "EN 1992": EN1992Service,
    "GB 50010": GB50010Service,
    "ACI 318": ACI318Service,
}
CONCRETES = {grade: values for code in CODES.values() for grade, values in code.concretes.items()}
STEELS = {grade: fy for code in CODES.values() for grade, fy in code.steels.items()}
_EDITIONS = {"EN 1992-1-1": "EN 1992", "EC2": "EN 1992", "Eurocode 2": "EN 1992", "ACI 318-19": "ACI 318"}


def spelled(value: Any, names: list[str]) -> str:
    """One of some names, whatever its spaces and letter case."""
    known = {re.sub(r"\s", "", name).lower(): name for name in names}
    if (found := known.get(re.sub(r"\s", "", str(value)).lower())) is None:
        raise ValueError(f"use one of {listing(names, 40)}")
    return found


def _name(value: Any) -> str:
    try:
        return _EDITIONS[spelled(value, list(_EDITIONS))]
    except ValueError:
        return spelled(value, list(CODES))


_Factor = Annotated[float, BeforeValidator(within(units.FACTOR, 0.01, 3))] | None
Share = Annotated[float, BeforeValidator(within(units.FACTOR, 0, 1))] | None


class Code(Description):
    """A design code. Any key besides its name overrides one of its factors, as a national annex does.

    Each factor is a pure number, and a code refuses one that it does not have.

    Parameters:
        name: "EN 1992", "GB 50010" or "ACI 318".
        gamma_c, gamma_s, alpha_cc: On concrete, on steel, and for long-term effects on concrete.
        gamma_0: For the structure's importance.
        gamma_g, gamma_g_favourable, gamma_g_alone: On permanent loads: unfavourable, favourable, and with no
            imposed load.
        gamma_q, psi_0: On imposed loads, and on those that accompany the leading one.
        psi_2: The lasting share of imposed loads: 0.3, or 0.5 under GB 50010.
        xi: On permanent loads in eq. 6.10b of EN 1990. With it, 6.10a and 6.10b replace 6.10.
        shear_factor, face_factor, links_factor: In shear: on the concrete's resistance, on crushing at a
            column's face, and the limit with links.
        phi_bending, phi_compression, phi_shear: Strength reduction factors.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Code("EN 1992", alpha_cc=0.85).overrides
        {'alpha_cc': 0.85}
    """

    positional = ("name",)
    name: Annotated[str, BeforeValidator(_name)]
    gamma_c: _Factor = None
    gamma_s: _Factor = None
    alpha_cc: _Factor = None
    gamma_0: _Factor = None
    gamma_g: _Factor = None
    gamma_g_favourable: _Factor = None
    gamma_g_alone: _Factor = None
    gamma_q: _Factor = None
    psi_0: Share = None
    psi_2: Share = None
    xi: Share = None
    shear_factor: _Factor = None
    face_factor: _Factor = None
    links_factor: _Factor = None
    phi_bending: _Factor = None
    phi_compression: _Factor = None
    phi_shear: _Factor = None

    if TYPE_CHECKING:

        def __init__(
            self,
            name: str,
            *,
            gamma_c: Quantity | None = None,
            gamma_s: Quantity | None = None,
            alpha_cc: Quantity | None = None,
            gamma_0: Quantity | None = None,
            gamma_g: Quantity | None = None,
            gamma_g_favourable: Quantity | None = None,
            gamma_g_alone: Quantity | None = None,
            gamma_q: Quantity | None = None,
            psi_0: Quantity | None = None,
            psi_2: Quantity | None = None,
            xi: Quantity | None = None,
            shear_factor: Quantity | None = None,
            face_factor: Quantity | None = None,
            links_factor: Quantity | None = None,
            phi_bending: Quantity | None = None,
            phi_compression: Quantity | None = None,
            phi_shear: Quantity | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _its_own(self) -> Self:
        own = [field.name for field in fields(CODES[self.name]) if field.name in type(self).model_fields]
        for key, value in self.overrides.items():
            if key not in own:
                raise BadValueError(key, value, f"{self.name} has no such factor; use one of {listing(own)}")
        return self

    @property
    def overrides(self) -> dict[str, float]:
        """The factors on strength that are given."""
        return {key: value for key, value in self if key not in ("name", "psi_2") and value is not None}

    def rules(self, characteristic: Strengths, **materials: Any) -> DesignCode:
        """The code for these materials."""
        keys: dict[str, Any] = materials | self.overrides
        return CODES[self.name](characteristic=characteristic, **keys)


def by_name(value: Any) -> Any:
    """A code may be given as its name alone."""
    return {"name": value} if isinstance(value, str) else value


_Text = Annotated[str, BeforeValidator(lambda value: str(value) if isinstance(value, int | float) else value)]


class Project(Description):
    """For the report's heading.

    Parameters:
        title, number: Those of the project.
        author, checker: Who made the calculation, and who checks it.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Project(title="Car park", number=2417).number
        '2417'
    """

    title: _Text | None = None
    number: _Text | None = None
    author: _Text | None = None
    checker: _Text | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            title: str | int | None = None,
            number: str | int | None = None,
            author: str | None = None,
            checker: str | None = None,
        ) -> None: ...

"""The options that the finite-element commands share."""

from collections.abc import Callable
from typing import Any

import click

_MESH = (
    click.option(
        "--accuracy",
        metavar="SHARE",
        help="Refine until the load is this accurate. [2%, and 10% for the solid]",
    ),
    click.option("--mesh-size", metavar="LENGTH", help='Use one mesh of this size, such as "250 mm".'),
    click.option("--max-elements", type=int, default=50_000, show_default=True, help="Stop refining here."),
)
_MODEL = click.option(
    "--model",
    default="plate",
    metavar="plate|mitc7|solid",
    help="The proven plate, the MITC7 plate or the solid.",
)
_SEARCH = click.option(
    "--search", is_flag=True, help="Compare with searched yield lines if no closed form fits."
)


def mesh_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that choose the mesh."""
    for option in reversed(_MESH):
        function = option(function)
    return function


def model_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options of `collapse`."""
    return _MODEL(mesh_options(_SEARCH(function)))


def mechanism_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add --analysis and the options of the models."""
    return click.option(
        "--analysis",
        type=click.Choice(["design", "collapse"], case_sensitive=False),
        default="design",
        show_default=True,
        help="The slab with the least steel, or the slab as given.",
    )(model_options(function))

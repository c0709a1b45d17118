"""The load that a slab carries as it is given, and how it breaks."""

from fem_slab.analyses.collapse.comparison import compare
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.methods import chosen_method
from fem_slab.arguments import callback, public
from fem_slab.assess.assessment import Assessment
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.progress import ProgressOption, silent
from fem_slab.slab.case import Case, analysable


@public
def collapse(
    slab: Case,
    *,
    model: str = "plate",
    accuracy: float | str | None = None,
    mesh_size: float | str | None = None,
    max_elements: int = MAX_ELEMENTS,
    search: bool = False,
    progress: ProgressOption = silent,
) -> CollapseResult:
    """The factor on its loads that the slab carries, and how it breaks.

    Of several load cases or combinations, the result is the one that governs. It is compared with the slab's
    own pattern, or with the closed form of a plain rectangle.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        model: "plate", which proves a lower and an upper bound, or "mitc7" or "solid", which estimate their
            error.
        accuracy: The gap between the bounds, or the error estimate, at which the mesh stops refining: a
            share, such as 0.02 or "2%". The default is 2 %, and 10 % for the solid.
        mesh_size: A length, in m or such as "250 mm". One mesh of this size is then used, and not refined.
        max_elements: The number of elements at which refinement stops, with a warning.
        search: Compare with searched yield lines where no closed form fits. It takes longer.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `CollapseResult`. Its `load_factor` is carried, and its `failure` is what is expected to break.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.collapse("karst-cover")
        >>> result.load_factor < result.failure.load_factor < result.lower, result.failure.mode
        (True, 'shear')
    """
    slab = analysable(slab)
    method = chosen_method(slab, model, accuracy, mesh_size, max_elements)
    return collapse_of(Assessment(slab, method, callback(progress)), search=search)


def collapse_of(assessment: Assessment, *, search: bool = False) -> CollapseResult:
    """The result, with its comparison with the hand method."""
    case = assessment.governing
    load_factor = assessment.load_factor
    comparison, about_the_pattern = compare(case, search, assessment.progress)
    slab = case.slab
    if not assessment.is_proven:
        slab = assessment.slab.under(slab.combination) if slab.combination else assessment.slab
    return CollapseResult(
        slab=slab,
        warnings=(*assessment.warnings, *about_the_pattern),
        fields=case.fields,
        load_factor=load_factor,
        comparison=comparison,
        _assessment=assessment,
        _about_the_pattern=tuple(about_the_pattern),
    )

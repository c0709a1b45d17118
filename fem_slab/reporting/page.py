"""Putting a report's page together."""

import html
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import fem_slab
from fem_slab.analyses.bounds import thin_method
from fem_slab.analyses.methods import chosen_method
from fem_slab.arguments import callback, public
from fem_slab.assess.assessment import as_checked
from fem_slab.cautions import Caution
from fem_slab.checks.verdict import OUTCOMES
from fem_slab.errors import SlabError
from fem_slab.files.writing import FilePath, check_writable, replacing
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.progress import ProgressOption, silent
from fem_slab.reporting import found, given
from fem_slab.reporting.blocks import Block, Text, template
from fem_slab.reporting.calculation import Calculation, calculate
from fem_slab.reporting.first_page import FirstPage
from fem_slab.results import Result, Summary, Table
from fem_slab.slab.case import analysable, case_file_text, case_text
from fem_slab.slab.slab import Slab
from fem_slab.structure.stability import RigidMotionError

_SUFFIXES = (".html", ".htm")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReportResult(Result):
    """A report. Its summary is the verdict, and a notebook shows the whole page.

    Examples:
        >>> import fem_slab as fs
        >>> "<html" in fs.report("floor-panel", accuracy="10%", gap="10%").html
        True
    """

    _keys = "verdict"

    html: str
    _verdicts: tuple[FirstPage, ...]

    @property
    def verdict(self) -> str:
        """The worst of the load cases: "fails", "unknown", "doubtful" or "carries"."""
        return min((each.outcome for each in self._verdicts), key=OUTCOMES.index)

    def summary(self, *, details: bool = False) -> Summary:
        """The first page. The details are in `html`."""
        items: list[Table | str] = []
        for page in self._verdicts:
            items += [page.headline, *page.items]
        return Summary(self._title("Calculation report"), items)

    def _repr_html_(self) -> str:
        style = "width:100%;height:42em;border:1px solid #bbb"
        return f'<iframe sandbox title="Report" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


@public
def report(
    case: Slab | FilePath,
    output: FilePath | None = None,
    *,
    load_case: str | None = None,
    accuracy: float | str | None = None,
    mesh_size: float | str | None = None,
    max_elements: int = MAX_ELEMENTS,
    gap: float | str = 0.02,
    progress: ProgressOption = silent,
) -> ReportResult:
    """Analyse a slab or a case file by every route, and write one self-contained HTML page to `output`.

    An analysis that has no answer says why in its section; if none has one, its error is raised.

    Parameters:
        case: A `Slab`, the path of a case file, or the name of a shipped example.
        output: The .html file to write. Without it the page is only returned.
        load_case: The name of the one to report. By default all are covered.
        accuracy: The gap between the bounds, or the error estimate, at which the mesh stops refining: a
            share, such as 0.02 or "2%". The default is 2 %, and 10 % for the solid.
        mesh_size: A length, in m or such as "250 mm". One mesh of this size is then used, and not refined.
        max_elements: The number of elements at which refinement stops, with a warning.
        gap: The share by which the thin plate's upper bound may lie above its lower, such as 0.02 or "2%".
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `ReportResult`.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.report("floor-panel", "panel.html", accuracy="10%", gap="10%")
        >>> result.verdict
        'carries'
    """
    progress = callback(progress)
    if output is not None:
        check_writable(output, _SUFFIXES)
    whole = analysable(case)
    method = chosen_method(as_checked(whole), "plate", accuracy, mesh_size, max_elements)
    gap = thin_method(whole, gap, max_elements).accuracy
    text = case_text(whole) if isinstance(case, Slab) else case_file_text(Path(case))
    slab = whole if load_case is None else whole.for_case(load_case)
    options = {"accuracy": method.accuracy, "mesh_size": mesh_size, "max_elements": max_elements}
    calculations = [calculate(slab, name, options, gap, progress) for name in slab.load_cases or (None,)]
    error = calculations[0].collapse
    has_answers = any(calculation.results for calculation in calculations)
    if isinstance(error, SlabError) and not (has_answers or isinstance(error, RigidMotionError)):
        raise error

    progress("pictures")
    verdicts, warnings = tuple(map(FirstPage.of, calculations)), _warnings(calculations)
    shown = {
        "accuracy": f"{100 * method.accuracy:g} %",
        "mesh_size": method.mesh_size and whole.show(method.mesh_size, "length"),
        "max_elements": f"{max_elements:,}",
        "gap": f"{100 * gap:g} %",
        "load_case": load_case,
    }
    sections = {
        "Input and plan": given.input_blocks(slab),
        "Equivalent materials": given.material_blocks(slab),
        **_by_load_case(calculations),
        "Assumptions": [Table(list(given.assumptions(as_checked(slab))))],
        "Version": given.version_blocks(slab, shown),
        "Case file": given.case_blocks(text, not isinstance(case, Slab)),
    }
    page = template("report.html").render(
        name=slab.name,
        project=slab.project,
        code=slab.code,
        version=fem_slab.__version__,
        verdicts=verdicts,
        warnings=warnings,
        sections=sections,
    )
    if output is not None:
        with replacing(output) as draft:
            draft.write_text(page, "utf-8", "replace")
    cautions = tuple(Caution(each.code, f"{each.message} ({source})") for each, source in warnings.items())
    return ReportResult(slab=slab, warnings=cautions, html=page, _verdicts=verdicts)


def _by_load_case(calculations: Sequence[Calculation]) -> dict[str, list[Block]]:
    sections: dict[str, list[Block]] = defaultdict(list)
    for calculation in calculations:
        for title, blocks in found.sections(calculation).items():
            if calculation.load_case is not None:
                sections[title].append(Text("heading", f"Load case {calculation.load_case}"))
            sections[title] += blocks
    return sections


def _warnings(calculations: Sequence[Calculation]) -> dict[Caution, str]:
    """Each warning once, with the analyses and the load cases that gave it."""
    analyses = defaultdict(list)
    cases = defaultdict(list)
    for calculation in calculations:
        for name, result in calculation.results.items():
            for warning in result.warnings:
                if warning.code == "bending-only" and "as given" in calculation.results:
                    continue  # The page opens with the load that shear leaves.
                analyses[warning].append(name)
                cases[warning].append(f"load case {calculation.load_case}")
    sources = {warning: ", ".join(dict.fromkeys(names)) for warning, names in analyses.items()}
    if len(calculations) > 1:
        for warning, names in cases.items():
            sources[warning] += f"; {', '.join(dict.fromkeys(names))}"
    return sources

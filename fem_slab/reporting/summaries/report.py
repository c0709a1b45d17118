"""The summary of `report`: its first page."""

from fem_slab.reporting.page import ReportResult
from fem_slab.results import Summary, Table


def summary(result: ReportResult) -> Summary:
    """The verdict of each load case, with its figures."""
    items: list[Table | str] = []
    for page in result._verdicts:
        items += [page.headline, *page.checks, page.figures]
    return Summary(result._title("Calculation report"), items)

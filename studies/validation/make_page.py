"""Make the manual's validation page. It takes about half an hour on two cores.

python studies/validation/make_page.py
"""

import argparse
import statistics
import textwrap
from collections import Counter
from pathlib import Path

import random_check
import references

import fem_slab as fs

PAGE = """\
# Validation

Every reference that the product is held against, with the misses. This page is written by the command
below, for version {version}; change the script and not the page.

```sh
python studies/validation/make_page.py
```

## Collapse loads

Load factors for the slabs in `tests/cases`. The first six references are exact solutions. The next nine are
brackets from an independent computation of proven bounds. The two that are given by bars lie
between a formula and an independent layered plate in which every bar yields. The last six have real
supports or skew bars, and are exact but for the resting square. Gaps and estimates are in per
cent. The searched yield lines are set against the reference's upper end.

{collapse_loads}

## Closed forms

{closed_forms}

## The strength-reduction paper

The top density is a misprint for 3038. **Table 2 is missed**, and nothing is tuned toward it: it does not
follow from the paper's own equations, as [first yield](first-yield.md) explains.

{strength_reduction}

## The elastic paper

The furthest `my` in each table is [a misprint](elastic.md#the-series).

{elastic_tables}

## The cut-off paper's table 2

**Three columns are missed in part**; see [the cut-off page](cutoff.md#lius-table-2).

{cutoff_table}

## Laboratory tests

Bailey and Toh's fourteen slabs, by Dong's equation. **It overrates M11 and M12 badly**, and four of the
enhancements that Dong prints are not what his equation gives; see [the membrane
page](membrane.md#calculated-against-measured).

{laboratory_tests}

## Random slabs

{random_slabs}
"""


def random_slabs(rows: list[random_check.Row]) -> str:
    ends = ("answer", "refusal", "solver failure", "traceback")
    counts = [(name, Counter(row[name]["end"] for row in rows)) for name in random_check.ROUTES]
    proven = [row["plate"] for row in rows if row["plate"]["end"] == "answer"]
    wide = [each["error_estimate"] for each in proven if "accuracy-not-reached" in each["warnings"]]
    used = [
        max(row["mitc7"]["load_factor"] / row["plate"]["load_factor"] - 1, 0) / row["mitc7"]["error_estimate"]
        for row in rows
        if row["plate"]["end"] == row["mitc7"]["end"] == "answer"
    ]
    designed = [
        row["design"]["designed_load_factor"]
        for row in rows
        if row["design"].get("reduction_factor") is not None
    ]
    faults = random_check.faults(rows)
    coarse = " and ".join(f"`{key}={value!r}`" for key, value in random_check.ROUGH.items())
    opening = (
        f"{len(rows)} seeded slabs from `tests/random_slabs.py`, without arching. Every other one has beams, "
        "ground, supports that lift or yield, or skew bars, which MITC7 refuses. A third are given by bars, "
        "from thin to thick and from almost no steel to far too much, and the rest by moments. Those with "
        "bars in both faces have `other_face = false`. The proven plate has its defaults. MITC7 and `design` "
        f"have {coarse} to save time. A refusal names its cause, such as a constant load that breaks the "
        "slab alone."
    )
    gaps = ", ".join("no lower bound" if gap is None else f"{100 * gap:.2g} %" for gap in wide)
    closing = (
        f"{len(proven) - len(wide)} of the {len(proven)} brackets closed to 2 %"
        f"{f'; the others warn, and ended at {gaps}' * bool(wide)}. MITC7's excess over the upper bound used "
        f"{100 * statistics.mean(used):.0f} % of its error estimate on average, and {100 * max(used):.0f} % "
        f"at most. The designed slabs had load factors from {min(designed):.3f} to {max(designed):.3f}."
    )
    cells = [(f"`{name}`", *(str(count[end]) for end in ends)) for name, count in counts]
    return "\n\n".join(
        [
            textwrap.fill(opening, 110),
            references.table(("Route", *map(str.capitalize, ends)), cells),
            textwrap.fill(closing, 110),
            "\n".join(f"- {fault}" for fault in faults)
            or "MITC7 lay inside every bracket, widened by its own estimate.",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[2] / "docs" / "validation.md")
    parser.add_argument(
        "--record", type=Path, default=Path("random-slabs.jsonl"), help="where to resume from"
    )
    parser.add_argument("--quick", action="store_true", help="one collapse case and three random slabs")
    options = parser.parse_args()
    sections = ("closed_forms", "strength_reduction", "elastic_tables", "cutoff_table", "laboratory_tests")
    page = PAGE.format(
        version=fs.__version__,
        collapse_loads=references.collapse_loads(1 if options.quick else None),
        **{name: getattr(references, name)() for name in sections},
        random_slabs=random_slabs(random_check.run(3 if options.quick else 60, options.record, 2)),
    )
    options.output.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()

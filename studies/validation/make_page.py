"""Make the manual's validation page. It takes about half an hour on two cores.

python studies/validation/make_page.py --output docs/validation.md
"""

import argparse
import math
import statistics
import textwrap
from collections import Counter
from pathlib import Path

import random_check
import references

import fem_slab as fs

PAGE = """\
# Validation

Every reference that the product is held against, and every disagreement with [a source](sources.md). The
laboratory tests have [a page of their own](laboratory.md). This one is written by the command below, for
version {version}.

```sh
python studies/validation/make_page.py --output validation.md --random {count}
```

## Collapse loads

The plastic limits of the reference slabs, with their supports and both faces' bars vouched for by `accept`.
They are in `tests/cases` or ship as examples. The first six
references are exact solutions. The next nine are brackets from an independent computation of proven bounds.
The two that are given by bars lie between a formula and an independent layered plate in which every bar
yields. The last six have real supports or skew bars, and are exact but for the resting square. Gaps and
estimates are in per cent. The searched yield lines are set against the reference's upper end.

{collapse_loads}

## Closed forms

{closed_forms}

## The solid beside the plate

Upper bounds with both faces' bars. [The solid](solid.md#beside-the-plate) says why they differ.

{solid_beside_plate}

## The strength-reduction paper

The top density is a misprint for 3038.

{strength_reduction}

**Its table 2 is not reproduced**: it does not follow from the paper's own equations, as
[first yield](first-yield.md#against-the-paper) explains. Ratios are for each direction.

{three_ways}

## The elastic paper

The furthest `my` in each table is [a misprint](elastic.md#the-series).

{elastic_tables}

## The cut-off paper

Liu's table 2 gives ξ at a fixity of 2 for 25 slabs with one free edge. **Three columns disagree in part.**

{cutoff_table}

These slabs have m = 15 and m′ = 30 kN·m/m both ways. The loads are shares of that with top steel everywhere.

{cutoff_checks}

## Membrane action

Bailey and Toh's fourteen slabs, by [Dong's equation](membrane.md#calculated-against-measured). **It
overrates M11 and M12 badly**, and the enhancements that Dong prints for M9 to M12 are not what his equation
gives.

{membrane_tests}

The `floor-panel` example on simple edges, at Bailey's limit:

{membrane_long_slabs}

## Random slabs

{random_slabs}
"""


def random_slabs(rows: list[random_check.Row]) -> str:
    def answers(route: str) -> list[random_check.Row]:
        return [row for row in rows if row.get(route, {}).get("end") == "answer"]

    def excess(route: str, row: random_check.Row) -> float:
        own = row["collapse"]["own_face"] if route == "lines" else None
        upper = own["load_factor"] if own else row["collapse"]["upper"]
        return row[route]["load_factor"] / upper - 1 if upper else math.inf

    ends = ("answer", "no answer", "refusal", "solver failure", "traceback")
    counts = {name: Counter(row[name]["end"] for row in rows if name in row) for name in random_check.ROUTES}
    proven = [row["collapse"] for row in answers("collapse") if row["collapse"]["lower"] is not None]
    wide = [each["error_estimate"] for each in proven if "accuracy-not-reached" in each["warnings"]]
    used = [max(excess("mitc7", row), 0) / row["mitc7"]["error_estimate"] for row in answers("mitc7")]
    above = [excess("lines", row) for row in answers("lines") if row["lines"]["load_factor"] > 1e-6]
    coarse = " and ".join(f"`{key}={value!r}`" for key, value in random_check.ROUGH.items())
    opening = (
        f"{len(rows):,} seeded slabs from `tests/random_slabs.py`. Every other one has beams, ground, "
        "supports that lift or yield, or skew bars. A third are given by moments. The rest have bars, "
        "from thin to thick and from almost no steel to far too much, and at least half of those are under a "
        "code. One in seven has no top steel. Some have load cases, a pattern, a vehicle, links or arching. "
        "`collapse` takes them all, `check` those with a code and "
        f"`design` one in {random_check.DESIGN_EVERY}, each with its defaults. Two witnesses could "
        f"contradict a bracket. One is MITC7 with {coarse}, which takes only rigid supports. It limits "
        "the shear, so in bending alone it is held against `load_factor` in place of `lower`. The other is "
        f"the weakest pattern of yield lines between {random_check.NODES} nodes. Where there is an "
        f"envelope, `chance` sets {random_check.PLACEMENTS} random placements against it. A refusal "
        "names its cause, and so does a slab that has no answer, such as one that its constant load breaks."
    )
    enveloped = [each for each in proven if each.get("envelope")]
    resting = [
        each for each in enveloped if each["lower"] == each["envelope"] and each["error_estimate"] > 0.02
    ]
    gaps = ", ".join("no lower bound" if gap is None else f"{100 * gap:.3g} %" for gap in wide)
    closing = (
        f"{len(proven) - len(wide)} of the {len(proven)} brackets closed to 2 %"
        f"{f'; the others warn, and ended at {gaps}' * bool(wide)}. MITC7's excess over the upper bound used "
        f"{100 * statistics.mean(used):.0f} % of its error estimate on average, and {100 * max(used):.0f} % "
        f"at most. The yield lines lay {100 * statistics.median(above):.1f} % above it in the median."
    )
    if enveloped:
        share = statistics.median(1 - each["envelope"] / each["upper"] for each in enveloped)
        closing += (
            f" {len(enveloped)} slabs had an envelope, {100 * share:.1f} % below the upper bound in the "
            f"median. On {len(resting)} of them it stood as `lower`, since shear came first."
        )
    if provided := [row["design"]["load_factor"] for row in answers("design")]:
        closing += f" With the steel to provide, the least load factor was {min(provided):.3f}."
    if again := sum("rough mitc7" in row for row in rows):
        closing += (
            f" On {again} slabs MITC7's rough estimate did not reach the bracket. It was run again with its "
            "defaults, and those runs are the ones counted."
        )
    cells = [(f"`{name}`", *(str(count[end]) for end in ends)) for name, count in counts.items()]
    return "\n\n".join(
        [
            textwrap.fill(opening, 110),
            references.table(("Route", *map(str.capitalize, ends)), cells),
            textwrap.fill(closing, 110),
            "\n".join(f"- {fault}" for fault in random_check.faults(rows)) or "No route failed.",
            "Some route contradicts a bracket."
            if any(map(random_check.contradiction, rows))
            else "MITC7 lay inside every bracket, widened by its own estimate. No yield lines lay below a "
            "bracket, and no placement below an envelope.",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("validation.md"))
    parser.add_argument(
        "--record", type=Path, default=Path("random-slabs.jsonl"), help="where to resume from"
    )
    parser.add_argument("--random", type=int, default=300, help="how many random slabs")
    parser.add_argument(
        "--quick", action="store_true", help="two rows of each slow table, and three random slabs"
    )
    options = parser.parse_args()
    whole = ("closed_forms", "strength_reduction", "three_ways", "elastic_tables", "cutoff_table")
    slow = ("collapse_loads", "solid_beside_plate", "cutoff_checks", "membrane_tests", "membrane_long_slabs")
    page = PAGE.format(
        version=fs.__version__,
        count=options.random,
        **{name: getattr(references, name)() for name in whole},
        **{name: getattr(references, name)(2 if options.quick else None) for name in slow},
        random_slabs=random_slabs(
            random_check.run(3 if options.quick else options.random, options.record, 2)
        ),
    )
    options.output.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()

"""Make the manual's list of warnings from their table.

python studies/validation/warnings_page.py
"""

from itertools import groupby
from pathlib import Path

from fem_slab.cautions import meanings

OPENING = """\
# Warnings

Every result has `warnings`, each with a `code` for programs and a `message` for people. This page is
made from `fem_slab/warnings.csv` by `python studies/validation/warnings_page.py`.

Each is a fact that no default can settle. Where it bears on safety, the result may be on the unsafe side, and
`warning.bears_on_safety` is true. Input that is [refused](case-file.md) shows as a warning in `plan`.
"""


def page() -> str:
    sections = [OPENING]
    for topic, rows in groupby(meanings().items(), key=lambda item: item[1].topic):
        lines = [f"| `{code}` | {'Safety' if row.safety else ''} | {row.meaning} |\n" for code, row in rows]
        sections.append(f"## {topic}\n\n| Code | Bears on | When |\n|---|---|---|\n{''.join(lines)}")
    return "\n".join(sections)


if __name__ == "__main__":
    (Path(__file__).parents[2] / "docs" / "warnings.md").write_text(page(), encoding="utf-8")

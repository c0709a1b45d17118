"""The rules that keep a change to few files."""

import ast

from support import ROOT

WORDS = {"simple", "clamped", "free", "wall", "column", "point", "mirror"}
# These read the case file, or write for people.
MAY_SPEAK = ("slab/", "files/", "structure/", "pictures/", "analyses/plan.py")


def test_only_descriptions_pictures_and_messages_use_the_words_for_supports():
    found = [
        f"{name}:{node.lineno}"
        for path in (ROOT / "fem_slab").rglob("*.py")
        if not (name := path.relative_to(ROOT / "fem_slab").as_posix()).startswith(MAY_SPEAK)
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and node.value in WORDS
    ]
    assert found == []

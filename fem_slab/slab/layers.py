"""What each layer of a drawing holds, by `layers` or by its name."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from fem_slab.errors import listing
from fem_slab.files.drawings import Entity
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.sources import THE_REST
from fem_slab.slab.tracing import bare_name, find_name

# Only whole names count. An architect's A-WALL holds partitions, which must never become supports.
_USUAL = {
    "outline": r"(slab[-_ ]?)?(outlines?|boundary|edges?)|slabs?|楼?板|板边线?|轮廓线?",
    "openings": r"(slab[-_ ]?)?(openings?|holes?|voids?|opng)|板?洞口?|开洞",
    "columns": r"columns?|cols?|柱子?",
    "walls": r"walls?|墙体?|剪力墙",
}
# These only fill in a line for the user to edit.
_LIKELY = {
    "openings": "open|opng|void|hole|shaft",
    "columns": "col",
    "walls": "wall|core",
    "outline": "slab|flo+r|edge",
}
_MOST_LISTED = 40


def in_edges(slab: SlabKeys) -> set[str]:
    """The names in `edges`, in lower case."""
    return {name.lower() for name in slab.edges} if isinstance(slab.edges, Mapping) else set()


def as_lines(slab: SlabKeys) -> set[str]:
    """The names that stand for lines, in lower case: those in `edges`, and those of paths."""
    paths = [given for what, given in slab.geometries.items() if what.startswith("path")]
    return in_edges(slab) | {path.lower() for path in paths if isinstance(path, str)}


def is_among(layer: str, names: set[str]) -> bool:
    """Whether a layer has one of some lower-case names, with the prefix of its reference or without."""
    return bool({layer.lower(), bare_name(layer).lower()} & names)


def roles_of(slab: SlabKeys, layers: Sequence[str]) -> dict[str, str]:
    """The roles that `layers` gives, and then those that usual names imply for layers not named elsewhere."""
    roles: dict[str, str] = {}
    for name, role in (slab.layers or {}).items():
        if name == THE_REST:
            continue  # As a role it would also hide the slab's layers in a block that is placed on another.
        own = [each for each in layers if each.lower() == name.lower()]
        bound = [each for each in layers if is_among(each, {name.lower()}) and each not in roles]
        roles |= dict.fromkeys(own or bound or [find_name("layers", name, list(layers), "layer")], role)
    named = {name.lower() for name in slab.names_used}
    for role, usual in _USUAL.items():
        if role == "outline" and role in roles.values():
            continue
        for name in layers:
            taken = is_among(name, named if role == "outline" else named | in_edges(slab))
            if not taken and re.fullmatch(f"(s[-_ ])?({usual})", bare_name(name), re.IGNORECASE):
                roles.setdefault(name, role)
    return roles


def holdings(entities: Sequence[Entity]) -> str:
    """Such as "4 × LINE, 2 × CIRCLE"."""
    return listing(
        [f"{count} × {kind}" for kind, count in Counter(each.kind for each in entities).most_common()], 4
    )


def what_to_name(layers: Mapping[str, Sequence[Entity]], unknown: Sequence[str]) -> str:
    """Each layer with what it holds, and a line to edit."""
    guesses = {
        name: next(
            (role for role, words in _LIKELY.items() if re.search(words, name, re.IGNORECASE)), "ignore"
        )
        for name in unknown[:_MOST_LISTED]
    }
    if "outline" not in guesses.values():
        guesses[next(iter(guesses), "SLAB")] = "outline"
    rows = [f"  {name}: {holdings(own)}" for name, own in list(layers.items())[:_MOST_LISTED]]
    rows += [f"  and {len(layers) - _MOST_LISTED} more"] * (len(layers) > _MOST_LISTED)
    line = ", ".join(f'"{name}" = "{role}"' for name, role in guesses.items())
    return "\n".join(
        [
            "no layer's name says that it is the slab's edge. Its layers hold:",
            *rows,
            "Edit this line, and put it under [slab]:",
            f"  layers = {{ {line} }}",
            "Each may be outline, openings, columns, walls or ignore",
        ]
    )

"""Changing the values inside a slab by their paths, such as bottom.ratio or loads[0].pressure."""

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any, get_args

from fem_slab.errors import BadValueError, suggestion
from fem_slab.slab.bars import Bars
from fem_slab.slab.base import Description
from fem_slab.slab.case import LISTS
from fem_slab.slab.slab import Slab
from fem_slab.structure import SIDES, XY

Steps = tuple[str | int, ...]

_PATH = re.compile(r"[^.\[\]]+(\.[^.\[\]]+|\[\d{1,6}\]){0,32}")
_STEP = re.compile(r"\[(\d+)\]|([^.\[\]]+)")
# A value for one key of a group takes the place of the others, since a slab may have only one of them.
_ALTERNATIVES = {
    "Slab": [{"size", "outline", "mesh", "drawing"}],
    "Bars": [{"ratio", "area", "bars", "moment"}, {"cover", "axis"}],
    "Column": [{"size", "diameter"}],
}


class _Keys(dict[str, Any]):
    """The keys of a description while they are being changed."""

    def __init__(self, kind: type[Description], values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.kind = kind
        self._varied: set[str] = set()

    def make_room_for(self, key: str) -> None:
        """Drop the slab's own alternatives to a key. Two that are both varied stay, and are refused."""
        self._varied.add(key)
        for group in _ALTERNATIVES.get(self.kind.__name__, []):
            if key in group:
                self.update(dict.fromkeys(group - self._varied))


def steps(path: str) -> Steps:
    """The keys and indices of a path, which may be spelled as in Python or as in a case file."""
    if not isinstance(path, str) or not _PATH.fullmatch(path):
        raise BadValueError(str(path), None, "expected a path such as bottom.ratio or loads[0].pressure")
    found = [int(index) if index else key.strip() for index, key in _STEP.findall(path)]
    found = [step for step in found if str(step).lower() != "reinforcement"] or found
    if len(found) > 1 and str(found[0]).lower() == "slab":
        del found[0]
    head = str(found[0]).lower().replace("-", "_")
    return (LISTS.get(head, head), *found[1:])


def changed(slab: Slab, changes: Mapping[str, Any]) -> Slab:
    """A copy with all the changes made at once, since the slab between two of them may not be valid."""
    return Slab(**edited_keys(slab, changes)) if changes else slab


def edited_keys(slab: Slab, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of that copy, not yet validated. Raises InputError for a path that leads nowhere."""
    keys = _opened(slab, None)
    for path in sorted(changes, key=lambda path: len(steps(path))):
        node, route = keys, steps(path)
        try:
            for step, following in pairwise(route):
                key = _key(node, step)
                if node is keys and key == "edges":
                    node[key] = _by_side(keys, following)
                _spell_out_cover(node, key)
                node[key] = _opened(
                    node[key] if isinstance(node, list) else node.get(key), _kind(node, key), following
                )
                node = node[key]
            key = _key(node, route[-1])
        except LookupError as error:
            raise BadValueError(path, None, error.args[0]) from None
        if isinstance(node, _Keys) and changes[path] is not None:
            node.make_room_for(key)
        node[key] = changes[path]
    return keys


def value_at(slab: Slab, path: str) -> Any:
    """The slab's own value, or None if it has none."""
    node: Any = slab
    with suppress(LookupError):
        for number, step in enumerate(steps(path), 1):
            node = _opened(node, None, step)
            key = _key(node, step)
            if number < len(steps(path)):
                _spell_out_cover(node, key)
            node = _by_side(node, steps(path)[1]) if key == "edges" and steps(path)[1:] else node[key]
        if not isinstance(node, XY):
            return node
        return node.x if node.x == node.y else node._asdict()
    return None


def _spell_out_cover(node: Any, key: Any) -> None:
    """Give each layer of bars its own cover, so that the other stays where it lies when one changes."""
    if key == "cover" and isinstance(node, _Keys) and node.kind is Bars:
        with suppress(BadValueError):  # The slab refuses such bars later, with their path.
            node[key] = Bars(**node).layer_covers()


def _opened(value: Any, kind: type[Description] | None, following: str | int = "") -> Any:
    """A copy of a value that can be changed in place."""
    if isinstance(value, _Keys):
        return value
    if isinstance(value, Description):
        return _Keys(type(value), {name: getattr(value, name) for name in type(value).model_fields})
    if kind is not None and (value is None or isinstance(value, Mapping)):
        return _Keys(kind, value or {})
    if isinstance(value, Mapping):
        return dict(value)
    if value is None:
        raise LookupError("the slab has no such value to change a part of; vary the whole of it")
    if isinstance(value, list | tuple):
        by_name = isinstance(following, str) and value and all(_is_named(item) for item in value)
        return dict(value) if by_name else list(value)
    if str(following).lower() in ("x", "y"):
        return [value, value]
    raise LookupError(f"this is a single value, with no part called {following}")


def _is_named(item: Any) -> bool:
    """Whether this is a point or a parameter of a pattern, which keeps them as (name, value)."""
    return (
        isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], str) and isinstance(item[1], tuple)
    )


def _key(node: Any, step: str | int) -> Any:
    if isinstance(node, list):
        index = {"x": 0, "y": 1}.get(str(step).lower(), step) if len(node) == 2 else step
        if not node:
            raise LookupError("the slab has none of these")
        if not isinstance(index, int) or index >= len(node):
            raise LookupError(f"this is a list; choose an item from [0] to [{len(node) - 1}]")
        return index
    names = list(node.kind.model_fields if isinstance(node, _Keys) else node)
    for name in (step, *names):
        if name in names and str(name).lower() == str(step).lower():
            return name
    raise LookupError(f"unknown key {step}; {suggestion(str(step), names)}")


def _kind(node: Any, key: Any) -> type[Description] | None:
    """The class of an optional part, such as the bars of a face."""
    if not isinstance(node, _Keys):
        return None
    annotation = node.kind.model_fields[key].annotation
    options = get_args(annotation) if type(None) in get_args(annotation) else ()
    return next((each for each in options if isinstance(each, type) and issubclass(each, Description)), None)


def _by_side(keys: Mapping[str, Any], following: str | int) -> Any:
    """The edges, spelled out so that one of them can change."""
    edges = keys["edges"]
    if keys["size"] is not None and not isinstance(edges, Mapping):
        edges = dict(zip(SIDES, [edges] * 4 if isinstance(edges, str) else edges, strict=False))
    if isinstance(edges, str) and keys["outline"] is not None:
        corners = [tuple(corner) for corner in keys["outline"]]
        sides = len(corners) - (corners[0] == corners[-1])
        edges = [edges] * sides if isinstance(following, int) else dict.fromkeys(SIDES, edges)
    if keys["size"] is not None and isinstance(following, int):
        by_side = {str(name).lower(): word for name, word in edges.items()}
        edges = [by_side.get(side) for side in SIDES]
    return edges

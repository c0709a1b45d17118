"""Slabs and reference values that many tests use."""

import csv
import importlib
import os
from pathlib import Path

import pytest
from click.testing import CliRunner

import fem_slab as fs
from fem_slab.cli.main import main
from fem_slab.structure.supports import CLAMPED, FREE, SIMPLE

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
with (CASES / "references.csv").open() as file:
    REFERENCES = {row["case"]: (float(row["lower"]), float(row["upper"])) for row in csv.DictReader(file)}


def case(name):
    """A reference case or a shipped example."""
    path = CASES / f"{name}.toml"
    return fs.read_case(path if path.exists() else name)


def vouched(slab):
    """With its supports tied down, its columns fixed and both faces' bars, as the references take them."""
    return slab.replace(accept=[*slab.accept, "hold-down", "fixed-columns", "other-face"])


def is_plain(slab):
    """Whether it has rigid supports and square bars, which every route takes."""
    return not (slab.plan.tied_down().support_keys or slab.plan.has_turned_bars)


def run(*arguments):
    """Run the command in this process. An exception that it does not handle fails the test."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def codes(result):
    """The codes of a result's warnings."""
    return {warning.code for warning in result.warnings}


def restraints(words):
    """A rectangle's edges, from a table of words."""
    return {side: {"free": FREE, "simple": SIMPLE, "clamped": CLAMPED}[word] for side, word in words.items()}


def edge_words(plan):
    """The same the other way."""
    return {side: edge.word for side, edge in plan.rectangle.edges.items()}


def held_as(plan, kind):
    """The geometry of the supports that people call by this word."""
    return plan.held_along(lambda support: support.kind == kind)


def peer(name):
    """CI must have it."""
    return importlib.import_module(name) if os.environ.get("CI") else pytest.importorskip(name)

"""The documentation site: sphinx-build -W docs build/site"""

import os
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx

import fem_slab

project = "fem-slab"
release = fem_slab.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"  # The docstrings give each argument's kind and unit in words.
autodoc_member_order = "bysource"
napoleon_use_param = False  # Keys that are described together stay together.
default_role = "code"
smartquotes = False

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_show_tb = True
nb_execution_timeout = 900
os.environ["PYVISTA_JUPYTER_BACKEND"] = "static"  # A web page has no kernel behind it to turn the view.

html_theme = "furo"
html_title = f"fem-slab {release}"
html_show_copyright = False
html_css_files = ["site.css"]
html_static_path = ["site.css"]
html_math_renderer = "mathml"


def typeset(translator: Any, node: nodes.Element) -> None:
    """Browsers typeset MathML themselves, so the site loads nothing from the network."""
    is_block = isinstance(node, nodes.math_block)
    formula = convert(node.astext(), display="block" if is_block else "inline")
    translator.body.append(f'<div class="equation">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode


def spare_bars(*event: Any) -> None:
    """A bar size such as 10@200 in a docstring's prose is no address to write to."""
    lines = event[-1]
    lines[:] = [
        line if line.lstrip().startswith((">>>", "...")) else line.replace("@", "\\@") for line in lines
    ]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", spare_bars)
    app.add_html_math_renderer("mathml", (typeset, None), (typeset, None))

"""The site. `make docs` builds it in build/site."""

import sys
from pathlib import Path

from sphinx.application import Sphinx

import critvals

sys.path.insert(0, str(Path(__file__).parent))

project = "critvals"
author = "The critvals developers"
copyright = f"2026, {author}"
release = critvals.__version__

extensions = ["myst_parser", "sphinx.ext.autosummary", "numpydoc", "sphinx_copybutton", "_calculator"]

# The pages link to each other's sections as they do on a git host.
myst_heading_anchors = 3
# Examples such as "adf-t" keep their straight quotes.
smartquotes_action = "D"

default_role = "py:obj"
autodoc_default_options = {"members": True, "inherited-members": "str, tuple, BaseException"}
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"
numpydoc_show_class_members = False

# A copied example leaves out its prompts and its output.
copybutton_exclude = ".gp, .go"
copybutton_copy_empty_lines = False

html_theme = "furo"
html_title = "critvals"
html_copy_source = False


def _without_constructor(
    app: Sphinx, kind: str, name: str, value: type, *_: object
) -> tuple[str, None] | None:
    """Users get the classes' instances from functions."""
    return ("", None) if kind == "class" and not issubclass(value, Exception) else None


def _skip_tuple_fields(app: Sphinx, kind: str, name: str, value: object, *_: object) -> bool | None:
    """Their class describes them."""
    return (value.__doc__ or "").startswith("Alias for field") or None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-skip-member", _skip_tuple_fields)
    app.connect("autodoc-process-signature", _without_constructor, priority=100)

"""Sphinx settings for the manual. The build needs Sage and this package, but no network."""

import inspect
import sys

from sphinx.util.inspect import stringify_signature

import sage_metaplectic

project = sage_metaplectic.__name__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]

# As in Sage, single backticks hold mathematics and literal blocks hold sessions.
default_role = "math"
highlight_language = "text"
mathjax3_config = mathjax4_config = {
    "tex": {"macros": {letter * 2: rf"\mathbf{{{letter}}}" for letter in "NZQRC"}}
}

#: A class shows all that it inherits, except from these, which have entries of their own.
DOCUMENTED_BASES = ["Ice", "System", "State", "GaussPolynomial", "GaussPolynomialRing"]

add_module_names = False
autodoc_default_options = {
    "members": True,
    "special-members": "__call__",
    "exclude-members": "Element",
    "inherited-members": ", ".join(DOCUMENTED_BASES),
    "show-inheritance": True,
}
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

html_theme = "alabaster"
html_title = project
html_show_copyright = False
html_theme_options = {"page_width": "1150px", "code_font_size": "0.8em"}


def is_ours(x):
    """Return whether this package defines a class or a function."""
    return (getattr(x, "__module__", None) or "").startswith(project)


def uncache_methods():
    """Replace Sage's cached methods by their functions, which autodoc can read."""
    modules = [module for name, module in sys.modules.items() if name.startswith(project)]
    for cls in [x for module in modules for x in vars(module).values() if inspect.isclass(x)]:
        for name, member in list(vars(cls).items()):
            if is_ours(cls) and type(member).__name__ == "CachedMethod":
                setattr(cls, name, getattr(cls, name).f)


def skip_foreign(app, what, name, member, skip, options):
    """Leave out what classes inherit from Sage and Python, whose manuals describe it."""
    return None if is_ours(getattr(member, "fget", member)) else True


def users_signature(app, what, name, obj, options, signature, returns):
    """Show the arguments that users type, which Sage takes in a ``__classcall__``."""
    if what != "class" or not signature:
        return None
    if obj.__name__ not in [*dir(sage_metaplectic), *sage_metaplectic.vertex_models.__all__]:
        return "", None  # users never call this class
    hooks = ("__classcall_private__", "__classcall__", "__new__", "__init__")
    function = next(f for f in (getattr(obj, hook, None) for hook in hooks) if is_ours(f))
    parameters = list(inspect.signature(function).parameters.values())[1:]
    return stringify_signature(inspect.Signature(parameters), show_annotation=False), None


def documented_bases(app, name, obj, options, bases):
    """Show only the bases that a reader can look up."""
    ours = [base for base in obj.__mro__[1:] if base.__name__ in DOCUMENTED_BASES]
    bases[:] = ours or [next(base for base in obj.__mro__ if not is_ours(base))]


def setup(app):
    uncache_methods()
    app.connect("autodoc-process-bases", documented_bases)
    app.connect("autodoc-skip-member", skip_foreign)
    app.connect("autodoc-process-signature", users_signature)

"""Sphinx settings for the manual. The build needs Sage and this package, but no network."""

import inspect

from sphinx.util.inspect import stringify_signature

import sage_metaplectic

project = sage_metaplectic.__name__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]

# As in Sage, single backticks hold mathematics and literal blocks hold sessions.
default_role = "math"
highlight_language = "text"

add_module_names = False
autodoc_default_options = {"members": True, "inherited-members": True}
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

html_theme = "alabaster"
html_title = project
html_show_copyright = False
html_theme_options = {"page_width": "1150px", "code_font_size": "0.8em"}


def unwrapped(member):
    """Return the function behind a property or one of Sage's cached methods."""
    return getattr(member, "fget", None) or getattr(member, "f", member)


def skip_foreign(app, what, name, member, skip, options):
    """Leave out what classes inherit from Sage and Python, whose manuals describe it."""
    module = getattr(unwrapped(member), "__module__", None) or ""
    return True if not module.startswith(project) else None


def users_signature(app, what, name, obj, options, signature, returns):
    """Show the arguments that users type, which Sage takes in a ``__classcall__``."""
    if inspect.isclass(obj):
        hooks = (vars(obj).get("__classcall_private__"), getattr(obj, "__classcall__", None))
        function = next((f for f in hooks if f and f.__module__.startswith(project)), None)
        if obj.__name__ not in dir(sage_metaplectic):
            return "", None  # users never call this class
    else:
        function = getattr(obj, "f", None)
    if function is None:
        return None
    parameters = list(inspect.signature(function).parameters.values())[1:]
    return stringify_signature(inspect.Signature(parameters), show_annotation=False), None


def setup(app):
    app.connect("autodoc-skip-member", skip_foreign)
    app.connect("autodoc-process-signature", users_signature)

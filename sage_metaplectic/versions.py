"""The oldest Sage and Python that the package runs on. Far older ones can read this module."""

import re
import sys

OLDEST_SAGE = "9.5"
OLDEST_PYTHON = "3.10"


def _numbers(version: str) -> "list[int]":
    """Return the major and the minor number of a version."""
    return [int(number) for number in re.findall(r"\d+", version)[:2]]


def shortfall(sage_version: str, python_version: str) -> str:
    """Return what a Sage of these versions lacks, or nothing if it is recent enough."""
    for name, found, oldest in (
        ("Sage", sage_version, OLDEST_SAGE),
        ("Python", python_version, OLDEST_PYTHON),
    ):
        if _numbers(found) < _numbers(oldest):
            return f"it has {name} {found}, and sage_metaplectic needs {name} {oldest} or newer"
    return ""


def load_sage() -> None:
    """Import all of Sage, which must come before any part of it; or say why that is of no use."""
    try:
        from sage.version import version
    except ImportError:
        raise ImportError(
            "sage_metaplectic needs SageMath, and this Python has none: start it with sage."
        ) from None
    reason = shortfall(version, sys.version.split()[0])
    if reason:
        raise ImportError(f"This Sage is too old: {reason}.")
    import sage.all  # noqa: F401


if __package__:  # and not when the tools read this file by itself
    load_sage()

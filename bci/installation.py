"""This module words the advice on installing things, which differs in a bundle, where there is no pip."""

import sys

from bci.translatable import Translatable


def is_bundle() -> bool:
    """Return whether this is a copy of Barnstorm that holds its own Python."""
    return bool(getattr(sys, "frozen", False))


def reinstall_advice(package: str) -> str:
    """Return how to repair a damaged or outdated package, without touching any other."""
    if is_bundle():
        return Translatable("Install Barnstorm again. Your data will be kept.")
    return Translatable("To reinstall it, run pip uninstall {package}, then pip install {package}.", package=package)


def extra_advice(extra: str) -> str:
    """Return how to get one of Barnstorm's extras."""
    if is_bundle():
        return Translatable("Ask whoever gave you Barnstorm for a copy that includes it.")
    return Translatable('In Barnstorm\'s folder, run: pip install ".[{extra}]"', extra=extra)

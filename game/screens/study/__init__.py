"""The blocks of protocols on screen, and the researcher's pages."""

from game.screens.study.studies import StudiesScreen

__all__ = ["StudiesScreen"]

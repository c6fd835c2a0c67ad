"""These screens show the blocks of protocols, and the researcher's pages."""

from game.screens.study.studies import StudiesScreen

__all__ = ["StudiesScreen"]

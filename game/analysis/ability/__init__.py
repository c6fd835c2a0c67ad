"""This package estimates a player's ability at a game from their trials, and judges whether it has changed."""

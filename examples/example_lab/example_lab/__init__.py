"""This package shows how a lab adds a controller, a pipeline and a game to Barnstorm."""

"""This package is the application. Its public interface is the command line, and `game.api` for plug-in games."""

__version__ = "1.0.0"

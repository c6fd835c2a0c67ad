"""Barnstorm, the application. Its public interface is the command line; nothing in this package is public."""

__version__ = "1.0.0"

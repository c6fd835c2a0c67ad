"""Barnstorm, the application. Its public interface is the command line; nothing in this package is public."""

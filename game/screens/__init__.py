"""One module a screen, on a scene stack."""

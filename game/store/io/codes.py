"""This module makes the short hexadecimal codes that name stored things."""

import os


def random_code(n_bytes: int) -> str:
    """Return a code that nobody can guess, with two digits for each byte."""
    return os.urandom(n_bytes).hex()


def digest_code(content: bytes, n_digits: int = 12) -> str:
    """Return the first digits of the content's SHA-256."""
    import hashlib  # It loads OpenSSL, which the home screen must not wait for.

    return hashlib.sha256(content).hexdigest()[:n_digits]

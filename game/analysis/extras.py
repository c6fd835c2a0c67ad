"""What to say when an optional library is missing."""

INSTALL_STUDY = 'Install it from Barnstorm\'s folder with: pip install ".[study]".'

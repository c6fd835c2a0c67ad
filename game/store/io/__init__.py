"""These modules read, check and write files, whatever the files hold."""

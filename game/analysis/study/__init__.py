"""The report on a study, for its researchers."""

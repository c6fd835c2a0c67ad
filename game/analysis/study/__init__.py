"""These modules analyse a study, and write the report on it for a researcher."""

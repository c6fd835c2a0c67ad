"""These modules store studies, their participants and their results."""

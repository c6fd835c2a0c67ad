"""Reports, statistics and exports."""

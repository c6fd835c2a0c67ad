"""These modules turn stored sessions into reports, statistics and exports."""

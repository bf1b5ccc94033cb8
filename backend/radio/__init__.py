"""The radio network at the edge: its simulated health and coverage, and measured samples."""

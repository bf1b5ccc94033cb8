"""Training: drills that are run in a sandbox, with their trainees, debriefs and results."""

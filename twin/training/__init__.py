"""Drills: scenarios that trainees must answer, and the scoring of what they did."""

"""Scenarios: commands to be given at set times."""

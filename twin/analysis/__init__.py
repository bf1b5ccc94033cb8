"""Observers of a run: the safety monitor and the indicators."""

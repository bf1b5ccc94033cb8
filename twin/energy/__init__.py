"""Retimes a timetable so that it draws less energy, and measures the gain (WP 5.5.4)."""

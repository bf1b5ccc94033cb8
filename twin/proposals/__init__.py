"""Draft timetables that match the service to the demand (SMTC 8.9, WP 5.5.2)."""

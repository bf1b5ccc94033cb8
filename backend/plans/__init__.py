"""Timetables, as editable rows and as immutable revisions."""

"""Timetables: drafts as editable rows, their immutable revisions, rehearsals and the calendar."""

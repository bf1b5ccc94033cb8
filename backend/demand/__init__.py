"""Stored passenger demands, and the jobs that propose timetables for them."""

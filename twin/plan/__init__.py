"""Timetables, and the roster of train duties made from them."""

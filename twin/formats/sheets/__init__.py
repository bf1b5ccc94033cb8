"""Timetables as planners keep them.

`delimited`, `workbook` and `jsonfile` turn bytes into sheets of text. `lists` and `grids` find
the trips in a sheet, still as text. `trips` reads their stations and times.
"""

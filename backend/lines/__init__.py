"""The topology of lines, as editable rows and as immutable revisions."""

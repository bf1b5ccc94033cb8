"""The line: track graph, geometry, equipment, interlocking table and builder."""

"""Builds lines: `build_line` for a list of stations, on a toolkit that also draws the demo line."""

from twin.line.build.simple import build_line

__all__ = ["build_line"]

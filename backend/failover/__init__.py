"""Tries the platform itself, on real processes that it starts. It does not import Django."""

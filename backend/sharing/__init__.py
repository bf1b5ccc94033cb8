"""Sharing: read-only links, their presenters and the tours."""

"""Backups: one file with every table, which opens in later versions and on any server."""

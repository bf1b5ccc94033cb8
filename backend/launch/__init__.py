"""Starts and stops the servers of one installation. Importing it does not import Django."""

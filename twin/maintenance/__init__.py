"""Maintenance monitoring: the assets, their condition and their reliability. It never controls."""

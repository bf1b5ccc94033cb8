"""Automatic train supervision: duties, route setting and regulation."""

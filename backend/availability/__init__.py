"""Keeps the twins running, and what users were promised, when a part of the platform fails."""

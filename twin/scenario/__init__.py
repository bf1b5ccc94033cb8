"""Scenarios: steps that inject causes, and expectations about what the twin then does."""

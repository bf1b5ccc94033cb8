"""The engine: no Django, no network, no wall clock."""

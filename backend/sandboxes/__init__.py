"""Sandboxes: users' own, short-lived twins beside the monitored one."""

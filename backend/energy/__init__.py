"""A twin's energy accounts, and the jobs that make energy-saving drafts."""

"""Shadow mode: a twin that follows the reports of a real line, and commands nothing."""

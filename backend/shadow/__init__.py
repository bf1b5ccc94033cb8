"""Shadow twins: making them, taking in reports, and running them."""

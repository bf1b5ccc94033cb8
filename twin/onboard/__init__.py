"""The event-driven logic on a train."""

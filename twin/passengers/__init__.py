"""Passengers: when they come, which train they take, and how long they wait and ride."""

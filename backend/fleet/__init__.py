"""The vehicle types and train units of a line."""

"""What happened in a twin."""

"""Sweeps, whose pieces are spread over the batch workers."""

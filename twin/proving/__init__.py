"""The performance tests of DB61 7: capacity, and the trial run."""

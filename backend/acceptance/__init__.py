"""The acceptance tests, users' own scenarios, and the jobs that run them."""

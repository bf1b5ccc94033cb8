"""What-ifs: running forks of a twin, and comparisons of options that are run ahead."""

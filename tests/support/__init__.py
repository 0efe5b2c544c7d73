"""What the tests, the benchmarks and the stress trials share."""

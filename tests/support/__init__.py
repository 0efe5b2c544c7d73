"""What the tests, the benchmarks and the stress trials share."""

PASSWORD = "weigh-it-twice"  # of every user; here, since it is needed where Django is not set up

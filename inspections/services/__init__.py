"""Every write to an inspection. Each locks, checks, changes and logs in one transaction."""

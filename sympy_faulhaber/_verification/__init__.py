"""`cross_check` and `verify`."""

"""Experiments on simulated data, for the Lab page."""

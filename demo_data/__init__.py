"""Simulated examples, and the seeded script that writes them."""

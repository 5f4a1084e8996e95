"""The ways to sum a series."""

"""Checks that can fail: identities, and errors against independent truth."""

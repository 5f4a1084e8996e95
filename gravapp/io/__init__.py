"""Internal. Readers, writers and the bundled resources."""

"""Grid files, a module per format."""

"""Finding a place by its name or coordinates, and framing it. It may import the rest of scenes."""

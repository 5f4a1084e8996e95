"""Panels of a result that is already computed, as maps or curves. It may import the rest of drawing."""

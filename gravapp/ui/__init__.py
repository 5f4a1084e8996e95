"""Internal. The window. `state`, `pages` and most of `map` use no Qt."""

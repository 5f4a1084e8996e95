"""What is drawn over a field: coasts, borders, named places and users' overlays. It may import the rest of io."""

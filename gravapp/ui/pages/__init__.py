"""What each tab shows, computed from the view state without Qt."""

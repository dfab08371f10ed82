"""Starting from an earlier plan: another day's, or a killed run's."""

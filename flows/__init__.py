"""What runs when. Flows import tasks, never the reverse."""

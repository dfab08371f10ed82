"""What every stage knows: errors, settings, a plan's steps, the database, and how to open a stored run."""

"""A run as files to hand on. Each format's module offers `export(db, path)`, which returns notes for the user."""

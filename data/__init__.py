"""Small invented scenarios, one a folder."""

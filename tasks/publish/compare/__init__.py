"""Sets two plans side by side."""

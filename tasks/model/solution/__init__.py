"""A plan, its roster, and how plans rank."""

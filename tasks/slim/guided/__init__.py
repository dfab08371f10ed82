"""The default method: a relaxation of the whole day says which formations each round offers."""

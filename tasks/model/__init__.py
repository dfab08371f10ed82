"""The network, the one PuLP model and its solver."""

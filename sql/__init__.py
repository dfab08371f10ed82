"""The set-shaped work: staging, network, checks, marts."""

"""The sub-solves: small picklable values that run wherever the network is."""

"""The order of units in trains (rule 8), worked out once the blocks are known."""

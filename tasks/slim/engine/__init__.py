"""The SLIM loop, its pool of plans, its bounds and its workers."""

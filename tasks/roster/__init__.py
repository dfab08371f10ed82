"""From blocks to units: each unit's diagram, and its name."""

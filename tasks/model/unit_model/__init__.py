"""The exact model of named units: their links, their places in trains, their nights, and the times of empty runs."""

"""What the GTFS and CIF readers share: opening a feed, and turning its trains into the day's trips."""

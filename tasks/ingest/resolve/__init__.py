"""From the timetable as given to the trips that are planned: calls, amendments, closures and counts."""

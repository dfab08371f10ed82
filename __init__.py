"""Train unit scheduling: a timetable in, valid unit diagrams out."""

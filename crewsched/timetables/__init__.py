"""New instances: imported from a published timetable, or invented."""

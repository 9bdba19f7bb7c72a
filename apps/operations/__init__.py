"""The timetable and the operator's console."""

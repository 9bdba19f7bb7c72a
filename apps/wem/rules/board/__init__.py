"""The layout and periods of the public files, and the timetable as the public sees it."""

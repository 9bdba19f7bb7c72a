"""The calendar, statements, adjustments and checks of weekly billing."""

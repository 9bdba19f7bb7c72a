"""The tables of the adequacy assessments, a module to a subject."""

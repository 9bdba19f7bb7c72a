"""The API of the same name as each of the pages."""

"""The apps of the market. Each imports only from those below it (docs/architecture.md)."""

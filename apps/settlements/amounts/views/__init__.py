"""Pages: a participant's trace, the operator's balance and providers, and public data."""

"""Seals on the audit trail, so that tampering shows."""

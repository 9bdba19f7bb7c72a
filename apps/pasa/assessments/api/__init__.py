"""The PASA API: published results, the outage study, and the operator's controls."""

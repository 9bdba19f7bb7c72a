"""The arithmetic of interventions and compensation."""

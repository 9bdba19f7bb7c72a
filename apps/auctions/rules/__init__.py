"""Clearing an auction, and distributing residues."""

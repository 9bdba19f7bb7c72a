"""Reads the case files of NEMDE, AEMO's dispatch engine. Imports no Django."""

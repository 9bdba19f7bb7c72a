"""The names and layouts of NEMWEB's files."""

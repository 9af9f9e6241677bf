"""The one value that drives everything, with its file and link formats."""

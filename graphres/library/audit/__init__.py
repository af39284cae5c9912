"""Measure a library's accuracy from a sample of its authors that a person checks."""

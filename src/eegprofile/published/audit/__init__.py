"""Checks of printed values against each other, without any data."""

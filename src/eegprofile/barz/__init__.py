"""Barz's comparison of eye-artifact corrections."""

"""Corrections of eye artifacts, one module each; `methods` lists them by name."""

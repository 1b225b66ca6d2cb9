"""Blom's (1990) reduction chain, one module per step."""

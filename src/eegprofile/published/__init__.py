"""The printed tables, their audit and their reconstruction."""

"""Cohorts fitted to the printed statistics. They are not the original data."""

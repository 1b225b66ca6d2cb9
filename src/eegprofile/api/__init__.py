"""Whole analyses as single functions. `eegprofile` itself exports them."""

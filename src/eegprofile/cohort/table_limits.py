"""The largest table that is read; 10,000 people with all of Blom's features fit."""

from pathlib import Path

from eegprofile.errors import InputError

LIMITS = {"bytes": 1_000_000_000, "rows": 15_000_000, "columns": 20_000, "cells": 100_000_000}


def check_table_size(path: Path, **sizes: int) -> None:
    for what, size in sizes.items():
        if size > LIMITS[what]:
            raise InputError(
                f"{path}: the table has {size:,} {what}, and the limit is {LIMITS[what]:,}. "
                "Keep only the people and the columns that the analysis needs."
            )

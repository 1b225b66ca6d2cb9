"""One report section per analysis."""

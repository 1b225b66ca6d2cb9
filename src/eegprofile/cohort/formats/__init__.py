"""One module for each file format of recordings; `cohort.readers` is their common front."""

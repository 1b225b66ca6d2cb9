"""`python -m eegprofile`."""

from eegprofile.cli import main

main()

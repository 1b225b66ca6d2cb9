"""`eegprofile --help`."""

from measuring import run

seconds = min(run("-m", "eegprofile", "--help")[0] for _ in range(10))
bare = min(run("-c", "pass")[0] for _ in range(10))
outcome = "met" if seconds < 0.3 else "MISSED"
print(f"--help: {seconds:.2f} s, {seconds / bare:.0f}x a bare Python; target 0.3 s {outcome}")

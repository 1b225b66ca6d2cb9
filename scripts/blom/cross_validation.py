"""Sum up the held-out predictions."""

from eegprofile.blom.cross_validation import summarise_held_out
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    held_out = step.gather("held_out")
    numeric = bool(step.read("people")["value"].notna().all())
    step.write("held_out", held_out)
    step.write("summary", summarise_held_out(held_out, numeric, step.notes))


if __name__ == "__main__":
    run_step(main)

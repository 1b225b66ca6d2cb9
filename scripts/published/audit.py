"""Check the printed tables against themselves."""

from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.audit.studies import audit_studies
from eegprofile.published.cells import printed_tables


def main(step: Step) -> None:
    step.write("audit", audit_studies(printed_tables()))


if __name__ == "__main__":
    run_step(main)

import gc

from eegprofile.pipeline.bundle import PLAN_VARIABLE
from eegprofile.pipeline.wiring import Wiring, growing, plan_for_snakemake, script, table

wiring = Wiring(
    plan_for_snakemake(
        workflow.overwrite_configfiles,
        workflow.config_settings.config,
        workflow.overwrite_workdir,
    )
)
ENVIRONMENT = "../envs/eegprofile.yaml"
gc.freeze()  # spares the collector a walk through all imports at exit


envvars:
    PLAN_VARIABLE,


wildcard_constraints:
    blom=wiring.folders("blom"),
    score=wiring.folders("score"),
    barz=wiring.folders("barz"),
    waves=wiring.folders("waves"),
    sleep=wiring.folders("sleep"),
    analysers=wiring.folders("analysers"),
    published=wiring.folders("published"),
    section="|".join(wiring.plan.config.sections),
    batch="b[01]*",

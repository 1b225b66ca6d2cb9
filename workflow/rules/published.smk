from eegprofile.blom.montages import MONTAGES as BLOM_MONTAGES
from eegprofile.published.settings import RESULT_TABLES

# The fitted cohorts go through blom.smk and barz.smk, as published/blom1990 and published/barz.


rule published_fit_montage:
    output:
        features="work/reconstructed/blom1990/montage-{montage,[IV]+}.parquet",
    log:
        "logs/published/fit-montage-{montage}.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    params:
        call=wiring.call,
        settings=wiring.depends_on("seed"),
    shell:
        script("published/fit_montage.py")


rule published_blom_cohort:
    input:
        montages=expand(rules.published_fit_montage.output, montage=BLOM_MONTAGES),
    output:
        features="work/reconstructed/blom1990/features.csv",
        participants="work/reconstructed/blom1990/participants.csv",
        participants_copy="published/blom1990/participants.csv",
    log:
        "logs/published/blom_cohort.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("published/blom_cohort.py")


rule published_barz_cohort:
    output:
        features="work/reconstructed/barz/features.csv",
        participants="work/reconstructed/barz/participants.csv",
        features_copy="published/barz/features.csv",
    log:
        "logs/published/barz_cohort.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        call=wiring.call,
        settings=wiring.depends_on("seed"),
    shell:
        script("published/barz_cohort.py")


rule published_unaided:
    input:
        features="work/{published}/blom1990/selected.npz",
        people=table("{published}/blom1990/classes"),
    output:
        combines=table("{published}/blom1990/unaided_combines"),
        groups=table("{published}/blom1990/unaided_groups"),
    log:
        "logs/{published}/unaided.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        call=wiring.call,
        settings=wiring.depends_on("seed"),
    shell:
        script("published/unaided.py")


rule published_audit:
    output:
        audit=table("{published}/audit"),
    log:
        "logs/{published}/audit.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("published/audit.py")


# Its inputs are result tables only: no printed value has another way into `recomputed`.
rule published_scoreboard:
    input:
        **{name: table(f"published/{name}") for name in RESULT_TABLES},
        audit=table("{published}/audit"),
    output:
        scoreboard=table("{published}/scoreboard"),
        latex="{published}/tables.tex",
        workbook="{published}/tables.xlsx",
        readme="{published}/README.txt",
        notes="work/{published}/notes/scoreboard.json",
    log:
        "logs/{published}/scoreboard.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("published/scoreboard.py")


wiring.deliver(
    "published", rules.published_unaided, rules.published_audit, rules.published_scoreboard
)

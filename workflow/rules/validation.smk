rule blom_folds:
    input:
        features="work/{blom}/features.npz",
        people=table("{blom}/classes"),
    output:
        held_out="work/{blom}/folds/{part}.parquet",
    log:
        "logs/{blom}/folds/{part}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=wiring.memory(1000, 0.1),
        runtime=growing(20),
    params:
        call=wiring.call,
        settings=wiring.depends_on("seed", "validation", *blom_keys.CHAIN_KEYS),
    shell:
        script("blom/folds.py")


rule blom_cross_validation:
    input:
        people=table("{blom}/classes"),
        held_out=wiring.resamples("folds", "work/{blom}/folds/{part}.parquet"),
    output:
        held_out=table("{blom}/held_out"),
        summary=table("{blom}/cross_validation"),
        notes="work/{blom}/notes/cross_validation.json",
    log:
        "logs/{blom}/cross_validation.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("blom/cross_validation.py")


rule blom_resamples:
    input:
        features="work/{blom}/features.npz",
        selected="work/{blom}/selected.npz",
        people=table("{blom}/classes"),
        combines=table("{blom}/combines"),
        regression=table("{blom}/regression"),
        weights=table("{blom}/weights"),
    output:
        draws="work/{blom}/resamples/{part}.parquet",
    log:
        "logs/{blom}/resamples/{part}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=wiring.memory(1000, 0.1),
        runtime=growing(20),
    params:
        call=wiring.call,
        settings=wiring.depends_on("seed", "validation", *blom_keys.CHAIN_KEYS),
    shell:
        script("blom/resamples.py")


rule blom_bootstrap:
    input:
        selected="work/{blom}/selected.npz",
        selection=table("{blom}/selection"),
        combines=table("{blom}/combines"),
        weights=table("{blom}/weights"),
        draws=wiring.resamples("bootstrap", "work/{blom}/resamples/{part}.parquet"),
    output:
        selection=table("{blom}/bootstrap_selection"),
        pairs=table("{blom}/bootstrap_pairs"),
        weights=table("{blom}/bootstrap_weights"),
    log:
        "logs/{blom}/bootstrap.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("blom/bootstrap.py")


wiring.deliver(
    "blom",
    rules.blom_cross_validation,
    when=lambda analysis: analysis.settings.validation and analysis.settings.validation.folds,
)
wiring.deliver(
    "blom",
    rules.blom_bootstrap,
    when=lambda analysis: analysis.settings.validation and analysis.settings.validation.bootstrap,
)

from eegprofile.blom import settings as blom_keys


rule blom_recordings:
    input:
        cohort=wiring.cohort_files,
    output:
        features="work/{blom}/batches/{batch}/features.npz",
        quality="work/{blom}/batches/{batch}/quality.parquet",
        spectra="work/{blom}/batches/{batch}/spectra.parquet",
        notes="work/{blom}/batches/{batch}/notes.json",
    log:
        "logs/{blom}/recordings/{batch}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        call=wiring.call,
        settings=wiring.depends_on("cohort", *blom_keys.SIGNAL_KEYS),
    shell:
        script("blom/recordings.py")


rule blom_features:
    input:
        cohort=wiring.cohort_files,
        features=wiring.batched("work/{blom}/batches/{batch}/features.npz"),
        quality=wiring.batched("work/{blom}/batches/{batch}/quality.parquet"),
        spectra=wiring.batched("work/{blom}/batches/{batch}/spectra.parquet"),
        batch_notes=wiring.batched("work/{blom}/batches/{batch}/notes.json"),
    output:
        features="work/{blom}/features.npz",
        acquisition="work/{blom}/acquisition.json",
        quality=table("{blom}/quality"),
        spectra=table("{blom}/spectra"),
        notes="work/{blom}/notes/features.json",
    log:
        "logs/{blom}/features.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=wiring.memory(1000, 0.1),
        runtime=growing(10),
    params:
        call=wiring.call,
        settings=wiring.depends_on("cohort", "max_excluded_share", *blom_keys.SIGNAL_KEYS),
    shell:
        script("blom/features.py")


rule blom_export:
    input:
        features="work/{blom}/features.npz",
    output:
        table="{blom}/features.csv",
    log:
        "logs/{blom}/export.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=wiring.memory(1000, 0.1),
        runtime=growing(10),
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("blom/export.py")


rule blom_classes:
    input:
        cohort=wiring.cohort_files,
        features="work/{blom}/features.npz",
    output:
        people=table("{blom}/classes"),
        notes="work/{blom}/notes/classes.json",
    log:
        "logs/{blom}/classes.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on("participants", *blom_keys.CLASS_KEYS),
    shell:
        script("blom/classes.py")


rule blom_anova:
    input:
        features="work/{blom}/features.npz",
        people=table("{blom}/classes"),
    output:
        anova=table("{blom}/anova"),
        notes="work/{blom}/notes/anova.json",
    log:
        "logs/{blom}/anova.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=wiring.memory(1000, 0.1),
        runtime=growing(5),
    params:
        call=wiring.call,
        settings=wiring.depends_on("criterion"),
    shell:
        script("blom/anova.py")


rule blom_selection:
    input:
        features="work/{blom}/features.npz",
        people=table("{blom}/classes"),
        anova=table("{blom}/anova"),
    output:
        selection=table("{blom}/selection"),
        features="work/{blom}/selected.npz",
        notes="work/{blom}/notes/selection.json",
    log:
        "logs/{blom}/selection.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on("criterion", *blom_keys.SELECTION_KEYS),
    shell:
        script("blom/selection.py")


rule blom_combines:
    input:
        features="work/{blom}/selected.npz",
    output:
        combines=table("{blom}/combines"),
        notes="work/{blom}/notes/combines.json",
    log:
        "logs/{blom}/combines.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on("seed", *blom_keys.COMBINE_KEYS),
    shell:
        script("blom/combines.py")


rule blom_regression:
    input:
        features="work/{blom}/selected.npz",
        people=table("{blom}/classes"),
        combines=table("{blom}/combines"),
    output:
        regression=table("{blom}/regression"),
        notes="work/{blom}/notes/regression.json",
    log:
        "logs/{blom}/regression.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("blom/regression.py")


rule blom_factors:
    input:
        features="work/{blom}/selected.npz",
        people=table("{blom}/classes"),
        combines=table("{blom}/combines"),
        regression=table("{blom}/regression"),
    output:
        groups="work/{blom}/groups.parquet",
        loadings=table("{blom}/loadings"),
        fit=table("{blom}/factor_fit"),
        notes="work/{blom}/notes/factors.json",
    log:
        "logs/{blom}/factors.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on(*blom_keys.FACTOR_KEYS),
    shell:
        script("blom/factors.py")


rule blom_weights:
    input:
        features="work/{blom}/selected.npz",
        people=table("{blom}/classes"),
        groups="work/{blom}/groups.parquet",
    output:
        weights=table("{blom}/weights"),
        notes="work/{blom}/notes/weights.json",
    log:
        "logs/{blom}/weights.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on("factor_method"),
    shell:
        script("blom/weights.py")


rule blom_scores:
    input:
        features="work/{blom}/selected.npz",
        people=table("{blom}/classes"),
        weights=table("{blom}/weights"),
    output:
        scores=table("{blom}/scores"),
        shares=table("{blom}/variance_shares"),
        correlations=table("{blom}/correlations"),
        notes="work/{blom}/notes/scores.json",
    log:
        "logs/{blom}/scores.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("blom/scores.py")


rule blom_norms:
    input:
        features="work/{blom}/features.npz",
        selected="work/{blom}/selected.npz",
        people=table("{blom}/classes"),
        weights=table("{blom}/weights"),
        acquisition="work/{blom}/acquisition.json",
    output:
        file="{blom}/norms.json",
        norms=table("{blom}/norms"),
        centiles=table("{blom}/centiles"),
        notes="work/{blom}/notes/norms.json",
    log:
        "logs/{blom}/norms.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=wiring.memory(1000, 0.1),
        runtime=growing(5),
    params:
        call=wiring.call,
        settings=wiring.depends_on("criterion"),
    shell:
        script("blom/norms.py")


rule blom_asymmetry:
    input:
        features="work/{blom}/features.npz",
        people=table("{blom}/classes"),
    output:
        asymmetry=table("{blom}/asymmetry"),
        notes="work/{blom}/notes/asymmetry.json",
    log:
        "logs/{blom}/asymmetry.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on(),
    shell:
        script("blom/asymmetry.py")


rule blom_replication:
    input:
        selection=table("{blom}/selection"),
        combines=table("{blom}/combines"),
        regression=table("{blom}/regression"),
        weights=table("{blom}/weights"),
        norms=table("{blom}/norms"),
    output:
        replication=table("{blom}/replication"),
    log:
        "logs/{blom}/replication.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=wiring.call,
        settings=wiring.depends_on("criterion"),
    shell:
        script("blom/replication.py")


wiring.deliver(
    "blom",
    rules.blom_features,
    rules.blom_export,
    rules.blom_classes,
    rules.blom_anova,
    rules.blom_selection,
    rules.blom_combines,
    rules.blom_regression,
    rules.blom_factors,
    rules.blom_weights,
    rules.blom_scores,
    rules.blom_norms,
    rules.blom_asymmetry,
)
wiring.deliver("blom", rules.blom_replication, when=lambda analysis: analysis.folder == "blom")

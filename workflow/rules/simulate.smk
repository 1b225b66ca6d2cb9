rule simulate:
    output:
        folder=directory("simulated/{simulator,[a-z]+}-{people,[0-9]+}"),
    log:
        "logs/simulate/{simulator}-{people}.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    params:
        call=wiring.call,
        settings=wiring.depends_on("seed"),
    shell:
        script("simulate.py")

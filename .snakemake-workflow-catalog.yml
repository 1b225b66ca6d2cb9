usage:
  mandatory-flags:
    desc: The Snakefile imports the eegprofile package, so install it first with `pip install .`.
    flags: --cores 2
  software-stack-deployment:
    conda: false
  report: true

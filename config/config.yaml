# The default run. Every cohort in it is simulated, or reconstructed from printed tables.
# config/README.md lists all keys, and config/examples/ has configs for your own data.

blom:
  data: {simulate: children}

barz:
  data: {simulate: eyes}
  methods: [rejection, emcp, none, single_channel, multi_stage, frequency_domain, ica]

waves:
  data: {simulate: waves}
  channels: [O1, F3]

sleep:
  data: {simulate: waves}
  conditions: [sleep]

analysers:
  data: {simulate: waves}
  conditions: [before]

published: {}

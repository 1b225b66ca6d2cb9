# Does the treatment of eye artifacts change the results?
recordings: recordings.tsv # subject, path, condition

barz:
  veog: VEOG
  heog: HEOG
  methods: [rejection, emcp, ica]
  conditions: [closed, open]

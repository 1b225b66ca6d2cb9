# Blom's chain on your own recordings, with cross-validation and the bootstrap.
participants: participants.tsv # subject, age, sex
recordings: recordings.tsv # subject, path

blom:
  classes: [8, 10, 12]
  validation: {}

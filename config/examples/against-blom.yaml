# Blom's choices held fixed, so that only the weights and norms are estimated; and each child
# scored against his printed norms.
participants: participants.tsv
recordings: recordings.tsv

blom:
  variables: [delta1, delta2, theta, total, theta_over_alpha2, theta_over_alpha, mobility]
  combines: published
  groups: published

score: {norms: blom1990}

# Any option of `fdhcg score`, by its long name. A flag on the command line wins.
#   fdhcg score data/branches.csv --config configs/branches.yaml
orientation: input
fixed: [floor_m2]
slacks: true
super: true
time-limit: 60

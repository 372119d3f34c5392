# Cutting planes in place of branching.
#   fdhcg score data/paper.csv --config configs/cuts.yaml
method: cuts

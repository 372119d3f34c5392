# The regression suite over data/. Paths are relative to this file.
#   fdhcg check configs/benchmarks.yaml
defaults:
  time-limit: 120
tables:
  - file: ../data/paper.csv
    expected: ../data/expected/paper.csv
  - file: ../data/paper.csv
    expected: ../data/expected/paper-cuts.csv
    method: cuts
  - file: ../data/branches.csv
    expected: ../data/expected/branches.csv
    super: true
    compare: true
    slacks: true
  - file: ../data/branches.csv
    expected: ../data/expected/branches-against-last-year.csv
    reference: ../data/branches-last-year.csv
  - file: ../data/clinics.csv
    expected: ../data/expected/clinics.csv
  - file: ../data/clinics.csv
    expected: ../data/expected/clinics-output.csv
    orientation: output
  - file: ../data/farms.csv
    expected: ../data/expected/farms.csv
    inputs: [Land (ha), Labour (h)]
    outputs: [Milk (t), Calves]
  - file: ../data/route.csv
    expected: ../data/expected/route.csv
    technology: paths.yaml
    fixed: time

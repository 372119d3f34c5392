# The time-constrained shortest path of Desrosiers and Lübbecke's primer on column generation.
# Each generated unit is a path from node 1 to node 6; aij is 1 if it uses the arc from i to j.
#   fdhcg score data/route.csv --technology configs/paths.yaml --fixed time
sets:
  path:
    variables:
      cost: integer
      time: integer
      trips: 1
      a12: binary
      a13: binary
      a24: binary
      a25: binary
      a32: binary
      a34: binary
      a35: binary
      a45: binary
      a46: binary
      a56: binary
    constraints:
      - a12 + a13 = 1
      - a12 + a32 = a24 + a25
      - a13 = a32 + a34 + a35
      - a24 + a34 = a45 + a46
      - a25 + a35 + a45 = a56
      - cost = a12 + 10 a13 + a24 + 2 a25 + a32 + 5 a34 + 12 a35 + 10 a45 + a46 + 2 a56
      - time = 10 a12 + 3 a13 + a24 + 3 a25 + 2 a32 + 7 a34 + 3 a35 + a45 + 7 a46 + 2 a56

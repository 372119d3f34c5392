# Every way to cut pieces from one roll of width 720: over a million patterns.
#   fdhcg score data/cutting-orders.csv --technology configs/cutting-stock.yaml
sets:
  pattern:
    variables:
      rolls: 1
      w23: integer
      w29: integer
      w37: integer
      w43: integer
      w53: integer
      w61: integer
      w71: integer
      w83: integer
      w97: integer
      w113: integer
    constraints:
      - 23 w23 + 29 w29 + 37 w37 + 43 w43 + 53 w53 + 61 w61 + 71 w71 + 83 w83 + 97 w97 + 113 w113 <= 720

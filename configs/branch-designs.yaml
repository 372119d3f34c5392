# Branches that could be built (synthetic).
#   fdhcg score data/branches.csv --technology configs/branch-designs.yaml
sets:
  compact:
    variables:
      staff: {type: integer, min: 3, max: 6}
      advisers: {type: integer, min: 1}
      tellers: {type: integer, min: 1}
      floor_m2: {min: 60, max: 150}
    constraints:
      - staff = advisers + tellers + 1
      - floor_m2 >= 30 + 14 staff
      - loans <= 8.5 advisers
      - accounts <= 620 tellers + 90 advisers

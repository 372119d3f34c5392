# Roles for a file whose header does not mark them.
#   fdhcg score data/farms.csv --config configs/farms.yaml
id: Farm
inputs: [Land (ha), Labour (h)]
outputs: [Milk (t), Calves]

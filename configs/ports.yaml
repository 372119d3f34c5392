# How to read a wide panel, for docs/tutorial-panel.md.
#   fdhcg malmquist data/ports.csv --config configs/ports.yaml
layout: wide
inputs: [staff, cranes]
outputs: [containers]

# A regulator's yearly benchmark of electricity networks, for docs/tutorial-regulator.md.
#   fdhcg score data/networks.csv --config configs/networks.yaml
define: ["totex = opex + capex + outage_cost"]
where: ["year >= 2021"]
exclude: [Islet]
average-by: [firm]
peers-where: "audited = 'yes'"
keep: [region]
inputs: [totex]
outputs: [customers, line_km]
hull: crs

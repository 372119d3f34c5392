"""The checker in plain Python, which defines what a proof is."""

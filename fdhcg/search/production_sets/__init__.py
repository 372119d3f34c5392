"""Branch-and-price over production sets, whose units are generated, never listed."""

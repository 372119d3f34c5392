"""Private. Linear and mixed-integer programs: CBC through PuLP, and the rational fallback."""

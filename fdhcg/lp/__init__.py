"""Linear programs: CBC through PuLP, and the exact simplex codes."""

"""One unit's proof or model, for other tools: VIPR, MPS and LP."""

"""The default search, compiled: branch and bound that prices all live units at every node."""

"""Private. A study: the scores, and the analyses that are built on them."""

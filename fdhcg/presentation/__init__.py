"""What people read of each analysis: sentences, charts and citations. `verify` needs none of it."""

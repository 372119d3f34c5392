"""The format of a report's proofs: its files, records and trees. It judges nothing."""

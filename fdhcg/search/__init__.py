"""Answers a question by branch-and-price: in `reference/` on CBC, or in the compiled `kernel/`."""

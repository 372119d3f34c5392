"""Plain typed data: tables, requests, questions, answers and findings."""

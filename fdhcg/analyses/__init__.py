"""The mathematics of each study: it asks questions, and turns the answers into typed columns."""

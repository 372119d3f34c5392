"""Results for people and programs: the terminal, CSV, JSON, HTML and the report folder."""

"""Answers all of an inquiry's questions by searching, and keeps what is finished."""

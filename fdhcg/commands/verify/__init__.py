"""Verifies a report by running its analyses again, with the answers taken from its certificates.

Start with verdict.py. reopening.py rebuilds the request, checking.py checks each case's
certificates, and report_files.py compares the files with what those prove. original_data.py
compares the report's tables with the user's own files.
"""

"""Estimates by resampling, in floats. Nothing here is proven, and nothing here knows of reports.

Start with scorer/, which gives the scores that every estimate is made of.
"""

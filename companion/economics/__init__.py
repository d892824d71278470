"""Prices and costs joined to a yield curve."""

"""Surplus production models fitted by maximum likelihood."""

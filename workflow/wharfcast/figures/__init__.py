"""Matplotlib figures drawn from the result tables."""

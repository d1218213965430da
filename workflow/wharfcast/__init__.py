"""Deterioration forecasts and a ranked portfolio for concrete wharf decks."""

__version__ = "0.1.0"

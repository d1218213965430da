"""Deterioration forecasts and a ranked portfolio for concrete wharf decks.

The supported Python interface is `wharfcast.api`.
"""

__version__ = "0.1.0"

"""Piles, anodes, fenders and all else but the deck: their state, and the prices of their work."""

"""Decks, girders, steel and the rest put together: all inputs, all tables and all actions."""

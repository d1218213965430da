"""Turns files as people save them into validated tables. Nothing after it parses or guesses."""

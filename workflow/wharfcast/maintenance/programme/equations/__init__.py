"""The programme as arrays: the queue, the decks' jobs, and the runs that are compared."""

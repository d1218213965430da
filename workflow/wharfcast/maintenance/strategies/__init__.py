"""Prevention against waiting: the queue's simulation under other triggers, with no budget."""

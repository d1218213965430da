"""What-ifs: the queue run again with named changes to `plan` and `repair`."""

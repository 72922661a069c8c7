"""What one island runs: the thesis's algorithm, or the hybrid that scales it."""

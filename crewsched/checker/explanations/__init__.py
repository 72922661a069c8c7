"""What a planner is told beside the verdict: why a seat is empty, or how near a limit is."""

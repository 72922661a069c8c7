"""Where runs are kept: run folders and checkpoints, on disk or under a URI."""

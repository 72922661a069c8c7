"""Islands as Ray actors or as threads, and the driver that runs them. Nothing else knows Ray."""

"""Islands as Ray actors, and the driver that runs them. Nothing else knows Ray."""

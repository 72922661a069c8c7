"""A roster's rows, put together into each member's works, stays and off periods."""

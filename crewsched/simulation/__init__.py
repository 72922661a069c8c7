"""Months of delays, drawn or real, as they spread along a roster's aircraft and crews."""

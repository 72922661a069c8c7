"""From an instance to the kernels' tables, and from lines back to a roster."""

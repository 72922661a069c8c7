"""The tables that kernels read, and the lines that they change."""

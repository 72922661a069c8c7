"""Many runs side by side: tables, plots, and the tables of the thesis's section 5.4."""

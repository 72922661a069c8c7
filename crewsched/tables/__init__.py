"""Tables and YAML as people save them, with each fault under its file, row and column."""

"""Settings, rules and costs, from Hydra's configs, an airline's own files and the command line."""

"""The commands: arguments in, progress and messages out."""

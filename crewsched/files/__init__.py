"""Tables and settings in; rosters and run folders out."""

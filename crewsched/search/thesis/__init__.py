"""Chapter 4 of Gomes (2009). docs/thesis.md maps its sections to these modules."""

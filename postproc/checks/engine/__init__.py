"""What all checks share: rule sets, formulas, the search for the worst position, and records."""

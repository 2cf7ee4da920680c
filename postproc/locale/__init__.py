"""Words, numbers and units in English or Russian, for the report and the viewer."""

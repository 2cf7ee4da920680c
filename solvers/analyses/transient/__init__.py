"""Time histories of the linear structure: by modes, or by direct integration."""

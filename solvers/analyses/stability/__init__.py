"""The forces that soften a structure, its elastic buckling, and the sway of a frame."""

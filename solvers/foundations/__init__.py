"""What the platform stands on: piles in soil, and a slab on its bed."""

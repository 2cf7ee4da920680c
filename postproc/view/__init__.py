"""3D pictures of models and results. ``outputs`` has the ways in. The process that draws needs little of the rest."""

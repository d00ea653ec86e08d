"""What lies inside the frame of a plan: features, points, relief and their labels."""

"""The ground as a triangulated surface, and its contours. scipy is imported only when a surface is built."""

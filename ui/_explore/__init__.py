"""The 3D view's widget and its controls."""

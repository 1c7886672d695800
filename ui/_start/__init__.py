"""The start page, and opening a building."""

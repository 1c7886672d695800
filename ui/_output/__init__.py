"""Exports, reports, pictures and films."""

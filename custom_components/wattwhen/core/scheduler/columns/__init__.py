"""Programmes' runs as columns of the master problem, and the pricing that finds new ones."""

"""Appliances."""

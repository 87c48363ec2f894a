"""Wattwhen plans a home's appliances, battery and car."""

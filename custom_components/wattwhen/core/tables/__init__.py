"""Reads CSV files as exchanges, Home Assistant and spreadsheets save them."""

"""Reads times and values from CSV files, as exchanges, Home Assistant and spreadsheets save them."""

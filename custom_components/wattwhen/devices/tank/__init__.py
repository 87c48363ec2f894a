"""Water tanks."""

"""How well prices, CO₂ and base load are estimated, on real data."""

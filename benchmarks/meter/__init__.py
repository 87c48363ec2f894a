"""What the meter shows when simulated devices obey the real integration for weeks."""

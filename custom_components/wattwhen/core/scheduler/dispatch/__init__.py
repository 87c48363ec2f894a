"""Picks a home battery's orders, after the search has placed everything else.

The model may give a battery any power in any slot, and trusts the forecast. An inverter knows a
few modes, and meets the real sun. So a stochastic dynamic programme over the battery's level
picks the orders, and the plan becomes what those orders do on the forecast.
"""

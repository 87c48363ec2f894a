"""Picks the slots in which on/off devices are on, without a binary for each slot.

The model holds their linear relaxation. A shortest path through time turns that into whole slots,
at the prices that the relaxation gives. Those slots are then fixed, and the search plans the rest.
"""

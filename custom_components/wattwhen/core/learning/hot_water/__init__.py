"""What is learned of a water tank from one temperature sensor, its relay and perhaps its power.

Hot water floats on cold, so one sensor cannot show how much a tank holds. But between two times at
which the thermostat opens, all that went in has been drawn or lost. That stretch is a *cycle*.
"""

"""Small tools that know nothing of devices or plans."""

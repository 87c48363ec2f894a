"""What planning would have saved: a home replayed day by day, and one day under strayed starts."""

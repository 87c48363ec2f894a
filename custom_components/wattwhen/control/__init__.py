"""Has real devices follow the plan: profiles of makes, the driver, reminders, the live meter."""

"""What automations and the card call: the actions, and the websocket commands."""
